// `foxtail calibrate`: runs each caller on a lab's standards, and sets its calls against them.
import { join, resolve } from 'node:path';
import { badFile, InputError } from '../../lib/errors.ts';
import { writeJson } from '../../lib/files/json.ts';
import { detach } from '../../lib/files/text.ts';
import { log } from '../../lib/log.ts';
import { counted } from '../../lib/wording.ts';
import { describeFit, describeResult } from './describe.ts';
import { checkFit, fitPoreCaller, FITTED } from './fit.ts';
import { observe } from './observations.ts';
import type { CalibrateOptions } from './options.ts';
import { chooseCallers, hasPublishedModels, Runs } from './runs.ts';
import { isRight, Score } from './score.ts';
import { loadStandards } from './sheets.ts';
import type { Standards } from './standards.ts';
import { TABLE_FILES, writeTables, type Result } from './tables.ts';

const MODEL_FILE = 'pore-model.json';
const MOST_NAMED = 5;

interface Measurement {
  run: string;
  all: Score;
  heldOut: Score;
  /** The held-out reads that it got wrong. */
  wrong: Set<string>;
  /** Analysed reads that are of no standard, and a few of their contigs. */
  unknown: { reads: number; contigs: Set<string> };
}

async function measure(
  runs: Runs,
  name: string,
  model: string,
  standards: Standards,
): Promise<Measurement> {
  const run = await runs.call(name, model);
  const [all, heldOut] = [new Score(standards.all), new Score(standards.all)];
  const wrong = new Set<string>();
  const unknown = { reads: 0, contigs: new Set<string>() };
  for await (const read of observe(run, runs.samples, standards)) {
    all.add(read);
    if (read.isHeldOut) heldOut.add(read);
    if (!read.isAnalysed) continue;
    if (!read.standard) {
      unknown.reads++;
      if (unknown.contigs.size < MOST_NAMED) unknown.contigs.add(detach(read.contig));
    } else if (read.isHeldOut && !isRight(read.standard.residues, read.calls)) {
      wrong.add(detach(`${read.sample.name}\t${read.name}`));
    }
  }
  return { run, all, heldOut, wrong, unknown };
}

/** Warnings of reads and standards that did not meet. If none did, there is nothing to measure. */
function checkMatches({ all, unknown, run }: Measurement): string[] {
  const contigs = [...unknown.contigs]
    .map((contig) => (contig === '*' ? 'no contig' : contig))
    .join(', ');
  const empty = [...all.byStandard].filter(([, { analysed }]) => analysed === 0);
  if (empty.length === all.byStandard.size) {
    const remedy =
      unknown.reads > 0
        ? `The analysed reads are of ${contigs}: check the contigs' names, or align them with --reference.`
        : `The reasons are in ${join(run, 'report.html')}.`;
    throw new InputError(`No analysed read is of a standard. ${remedy}`);
  }
  return [
    ...empty.map(
      ([{ place, tail }]) => `No analysed read is of the standard in ${place} (${tail}).`,
    ),
    ...(unknown.reads > 0
      ? [
          `Left out for having no known tail: ${counted(unknown.reads, 'read')}, such as those of ${contigs}.`,
        ]
      : []),
  ];
}

function refuseToReplaceInputs({ outdir, input, standards, model, fit }: CalibrateOptions): void {
  const outputs = [...TABLE_FILES, ...(fit ? [MODEL_FILE] : [])].map((name) =>
    resolve(outdir, name),
  );
  const lost = [input, standards, ...model].find((path) => path && outputs.includes(resolve(path)));
  if (lost) throw badFile(lost, 'the results would replace this file', 'Choose another --outdir.');
}

export async function calibrate(options: CalibrateOptions): Promise<void> {
  const { outdir, fit } = options;
  refuseToReplaceInputs(options);
  const { samples, standards } = await loadStandards(options);
  checkFit(samples, standards, options);
  const runs = new Runs(samples, options);

  const results: Result[] = [];
  let warnings: string[] | undefined;
  let pore: Measurement | undefined;
  for (const [caller, model] of chooseCallers(options, [FITTED])) {
    // Nothing is downloaded unasked.
    if (
      model === 'ninetails' &&
      options.model.length === 0 &&
      !hasPublishedModels(pore!.run, samples)
    ) {
      log.info(
        'ninetails is not measured. Run `foxtail model fetch` first, or name it after --model.',
      );
      continue;
    }
    const measured = await measure(runs, caller, model, standards);
    warnings ??= checkMatches(measured);
    if (model === 'pore') pore = measured;
    results.push({ caller, reads: 'all', score: measured.all });
    if (fit) results.push({ caller, reads: 'held_out', score: measured.heldOut });
  }

  const closing: string[] = [];
  if (fit) {
    const { file, notes } = await fitPoreCaller(runs, pore!.run, standards, options.maxFalseCalls);
    const path = join(outdir, MODEL_FILE);
    writeJson(path, file);
    const { heldOut, wrong } = await measure(runs, FITTED, path, standards);
    results.push({ caller: FITTED, reads: 'held_out', score: heldOut });
    const both = [...wrong].filter((read) => pore!.wrong.has(read)).length;
    closing.push('', ...notes, describeFit(pore!.wrong.size - both, wrong.size - both));
    closing.push(`To call with it, give --model ${path}`);
  }

  writeTables(outdir, results);
  const shown = results.filter(({ reads }) => reads === (fit ? 'held_out' : 'all'));
  process.stdout.write(
    `${[...shown.flatMap(describeResult), ...closing].join('\n').trimStart()}\n`,
  );
  for (const warning of warnings ?? []) log.warn(warning);
  log.info(`The tables are in ${outdir}; start with ${join(outdir, 'summary.tsv')}`);
}
