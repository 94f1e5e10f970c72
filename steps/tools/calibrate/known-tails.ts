// The signal of the tails that levels are fitted to.
import { basename } from 'node:path';
import type { Residue } from '../../lib/exchange/results/labels.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { findFiles } from '../../lib/files/find.ts';
import { detach } from '../../lib/files/text.ts';
import { SIGNAL_FILE_PATTERN, withSignalFile } from '../../lib/formats/signal/open.ts';
import type { SignalFile } from '../../lib/formats/signal/source.ts';
import type { PoreName } from '../../lib/pore/parameters.ts';
import type { Span } from '../../lib/pore/plateau.ts';
import { hashText } from '../../lib/stats/random.ts';
import { compareText } from '../../lib/wording.ts';
import type { KnownTail } from './fit-levels.ts';
import { cellsOf, filesOf, observe } from './observations.ts';
import type { Standards } from './standards.ts';

export interface TailGroup {
  pore: PoreName;
  base: Residue;
  tails: KnownTail[];
}

interface Wanted extends Span {
  sample: Sample;
  id: string;
  file: string;
  count: number;
  group: TailGroup;
  /** Chooses among more tails than are needed, whatever their order. */
  lot: number;
}

/** For each pore and residue. A median of so many is within a few tenths of a pA. */
const MOST_TAILS = 400;
const FLANK_SAMPLES = 1000;
const DETAILS = ['signal_read_id', 'signal_file', 'pore_tail_start', 'pore_tail_end', 'pore_model'];

const luckiest = (wanted: Wanted[]): Wanted[] =>
  wanted.sort((a, b) => a.lot - b.lot || compareText(a.id, b.id)).slice(0, MOST_TAILS);

/** Tails with one kind of residue, from the half of the reads that is not held out. */
async function chooseTails(
  run: string,
  samples: Sample[],
  standards: Standards,
): Promise<Wanted[][]> {
  const byGroup = new Map<string, Wanted[]>();
  for (const sample of samples) {
    // The details have one row for each read, in the same order.
    const details = cellsOf(filesOf(run, sample).details, DETAILS);
    for await (const { name, standard, isAnalysed, isHeldOut } of observe(
      run,
      [sample],
      standards,
    )) {
      const [id = '', file = '', start, end, pore = ''] = (await details.next()).value as string[];
      const [base, ...others] = standard?.residues ?? [];
      if (!base || !isAnalysed || isHeldOut || others.some((other) => other !== base)) continue;
      const key = `${pore} ${base}`;
      const wanted = byGroup.get(key) ?? [];
      const group = wanted[0]?.group ?? { pore: pore as PoreName, base, tails: [] };
      const place = {
        id: detach(id).toLowerCase(),
        file: detach(file),
        start: Number(start),
        end: Number(end),
      };
      wanted.push({ ...place, sample, count: 1 + others.length, group, lot: hashText(name) });
      byGroup.set(key, wanted.length > 2 * MOST_TAILS ? luckiest(wanted) : wanted);
    }
    await details.return(undefined);
  }
  return [...byGroup].sort(([a], [b]) => compareText(a, b)).map(([, wanted]) => luckiest(wanted));
}

function cutTail(file: SignalFile, row: number, wanted: Wanted): KnownTail {
  const { sampleCount, calibration, run } = file.describe(row);
  const start = Math.max(0, wanted.start - FLANK_SAMPLES);
  const end = Math.min(sampleCount, wanted.end + FLANK_SAMPLES);
  const samples = file.signal(row, start, end).slice();
  const read = (from: number, to: number): Int16Array => samples.subarray(from - start, to - start);
  const signal = { start, end, calibration, sampleRate: run.sampleRate, read };
  return { signal, given: wanted, count: wanted.count };
}

/** `run` is a finished run of the pore caller on these samples. */
export async function knownTails(
  run: string,
  samples: Sample[],
  standards: Standards,
): Promise<TailGroup[]> {
  const chosen = await chooseTails(run, samples, standards);
  for (const sample of samples) {
    const own = chosen.flat().filter((wanted) => wanted.sample === sample);
    const names = new Set(own.map(({ file }) => file));
    const byId = new Map(own.map((wanted) => [wanted.id, wanted]));
    const paths = findFiles(
      sample.runs.map(({ signal }) => signal),
      SIGNAL_FILE_PATTERN,
    );
    for (const path of paths.filter((one) => names.has(basename(one)))) {
      await withSignalFile(path, (file) => {
        for (let row = 0; row < file.readCount; row++) {
          const wanted = byId.get(file.readId(row));
          if (wanted && byId.delete(wanted.id)) wanted.group.tails.push(cutTail(file, row, wanted));
        }
      });
    }
  }
  return chosen.map(([first]) => first!.group);
}
