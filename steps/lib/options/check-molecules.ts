// Options that would leave reads counted as molecules without a word.
import { InputError } from '../errors.ts';
import type { Sample } from '../exchange/sheet.ts';
import { findPairFiles } from '../inputs/pairs.ts';

const PAIRS_COLUMN = /^(duplex[_ ])?pair(s|[_ ]ids)$/i;
/** A column of that name may well be a covariate of a paired design. */
const FILE_NAME = /pair_ids|\.txt(\.gz)?$/;

export function checkMolecules(
  samples: Sample[],
  { umi, pairs }: { umi?: boolean; pairs?: string },
): void {
  if (umi && samples.every(({ tables }) => tables)) {
    throw new InputError(
      '--umi needs the reads, and finished tables have no UMIs. Start from the BAM files, or leave --umi out.',
    );
  }
  if (pairs !== undefined) findPairFiles(pairs);
  const [column] =
    samples
      .flatMap(({ columns }) => Object.entries(columns))
      .find(([name, value]) => PAIRS_COLUMN.test(name) && FILE_NAME.test(value)) ?? [];
  if (column === undefined) return;
  throw new InputError(
    `The sheet's column "${column}" names files of duplex pairs, which are not read from there. ` +
      'Remove it, and give --pairs a folder that holds those of all samples.',
  );
}
