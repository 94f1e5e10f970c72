// The one pass over a sample's reads. It formats the tables that have a row for each read, and
// hands on what is counted of them.
import { forEachInSlice, type SliceJob } from '../lib/exchange/annotated/reads.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { detach } from '../lib/files/text.ts';
import type { TableBlock } from '../lib/formats/tables/write.ts';
import { GrowingArray } from '../lib/growing-array.ts';
import { TailCollector, type Tails } from '../lib/passes/columns.ts';
import type { Give } from '../lib/passes/passes.ts';
import { SLICE_STEP } from '../lib/passes/slices.ts';
import { countResidues } from './counts.ts';
import { fateOf, isLengthOnly, type Fate } from './fate.ts';
import { ReadRows, type ReadLayout, type ReadTableName, type TargetNames } from './merged.ts';

export interface ScanJob extends SliceJob {
  sample: Sample;
  hasComposition: boolean;
  layout: ReadLayout;
  names: TargetNames;
  /** By target. */
  failsQc: boolean[];
  /** Which sample, and whether this is its last slice. */
  index: number;
  isLast: boolean;
}

/** What a read is counted as. A sample has only a few kinds. */
export interface ReadKind {
  comment: string;
  class: string;
  fate: Fate;
}

export interface ScannedReads extends Tails {
  targets: Uint32Array;
  kinds: ReadKind[];
  kindOfRow: Uint32Array;
  /** True after the slice's last row. */
  isEnd: boolean;
}

function indexOfKind(kinds: ReadKind[], comment: string, label: string, fate: Fate): number {
  for (let index = 0; index < kinds.length; index++) {
    const kind = kinds[index]!;
    if (kind.comment === comment && kind.fate === fate && kind.class === label) return index;
  }
  return kinds.push({ comment: detach(comment), class: detach(label), fate }) - 1;
}

export async function scanSlice(
  job: ScanJob,
  give: Give<TableBlock<ReadTableName> | ScannedReads>,
): Promise<void> {
  const { hasComposition, failsQc } = job;
  const rows = new ReadRows(job, give);
  const tails = new TailCollector();
  const [targets, kindOfRow] = [new GrowingArray(Uint32Array), new GrowingArray(Uint32Array)];
  const kinds: ReadKind[] = [];
  const flush = (isEnd: boolean): void => {
    rows.flush();
    give({ ...tails.take(), targets: targets.take(), kinds, kindOfRow: kindOfRow.take(), isEnd });
  };

  await forEachInSlice(job, (read, target) => {
    const fate = fateOf(read, { failsQc: failsQc[target] }, hasComposition);
    if (fate === 'counted') {
      rows.write(read, target, isLengthOnly(read, hasComposition) ? [] : countResidues(read.calls));
    }
    tails.add(read.length, read.calls);
    targets.push(target);
    kindOfRow.push(indexOfKind(kinds, read.comment, read.class, fate));
    // Wherever a slice may end, so that the gzipped bytes are the same for any slices.
    if (targets.length === SLICE_STEP) flush(false);
  });
  flush(true);
}
