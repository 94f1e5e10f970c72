// --fit: the pore caller's levels and then its threshold, from the reads that are not held out.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../lib/errors.ts';
import { isRemote, type Sample } from '../../lib/exchange/sheet.ts';
import { writeJson } from '../../lib/files/json.ts';
import { VERSION } from '../../lib/package.ts';
import { LEAST_PROBABILITY } from '../../lib/pore/arrivals.ts';
import { counted } from '../../lib/wording.ts';
import {
  areSteps,
  PORE_FILE_FORMAT,
  type FittedLevels,
  type PoreFile,
} from '../../model/pore-file.ts';
import { fitSteps } from './fit-levels.ts';
import { ThresholdFit } from './fit-threshold.ts';
import { knownTails, type TailGroup } from './known-tails.ts';
import { observe } from './observations.ts';
import type { CalibrateOptions } from './options.ts';
import type { Runs } from './runs.ts';
import type { Standards } from './standards.ts';

export const FITTED = 'fitted';
const FEWEST_TAILS = 20;

/** The faults that show before any read is called. */
export function checkFit(
  samples: Sample[],
  { all }: Standards,
  { fit, maxFalseCalls }: CalibrateOptions,
): void {
  const hasResidues = all.some(({ residues }) => residues.length > 0);
  if (maxFalseCalls !== undefined && !(fit && all.some(({ residues }) => residues.length === 0))) {
    throw new InputError('--max-false-calls needs --fit and a standard of pure A.');
  }
  if (fit && !hasResidues && maxFalseCalls === undefined) {
    throw new InputError(
      'With standards of pure A alone, the best caller would be one that never calls. Add a ' +
        'standard with a residue, or give --max-false-calls to fit just the threshold.',
    );
  }
  const remote = samples.find(({ runs }) => runs.some(({ signal }) => isRemote(signal)));
  if (fit && hasResidues && remote) {
    throw new InputError(`--fit needs the signal of ${remote.name} on this machine. Copy it here.`);
  }
}

function fitLevels(groups: TailGroup[]): { levels: FittedLevels; notes: string[] } {
  const levels: FittedLevels = {};
  const notes = groups.map(({ pore, base, tails }) => {
    const { steps, used } = fitSteps(pore, base, tails);
    const shown = `${used} of ${counted(tails.length, 'tail')}`;
    if (used < FEWEST_TAILS || !areSteps(steps, steps.length)) {
      return `The levels of ${base} in ${pore} stay as they are: ${shown} showed it, and the fit needs ${FEWEST_TAILS}.`;
    }
    (levels[pore] ??= {})[base] = steps;
    return `The levels of ${base} in ${pore} are fitted to ${shown}: ${steps.join(', ')} pA.`;
  });
  return { levels, notes };
}

/** `poreRun` is the folder of a run with the pore caller's own parameters. */
export async function fitPoreCaller(
  runs: Runs,
  poreRun: string,
  standards: Standards,
  maxFalseCalls: number | undefined,
): Promise<{ file: PoreFile; notes: string[] }> {
  const { levels, notes } = fitLevels(await knownTails(poreRun, runs.samples, standards));
  const file: PoreFile = {
    format: PORE_FILE_FORMAT,
    foxtail: VERSION,
    threshold: LEAST_PROBABILITY,
    levels,
  };
  const draft = join(runs.folder, 'every-candidate.json');
  const thresholds = new ThresholdFit();
  try {
    writeJson(draft, file);
    for await (const read of observe(await runs.call(FITTED, draft), runs.samples, standards)) {
      if (read.standard && read.isAnalysed && !read.isHeldOut) thresholds.add(read);
    }
  } finally {
    rmSync(draft, { force: true });
  }
  const { threshold, note } = thresholds.choose(maxFalseCalls);
  return { file: { ...file, threshold }, notes: [...notes, note] };
}
