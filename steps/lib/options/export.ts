import { InputError } from '../errors.ts';
import type { Sample } from '../exchange/sheet.ts';
import { declareOptions } from './declare.ts';

/** Each is also the name of its folder under exports/. */
export const EXPORT_KINDS = ['bam', 'sites', 'matrices', 'parquet'] as const;
export type ExportKind = (typeof EXPORT_KINDS)[number];

export const exportOption = declareOptions({
  export: {
    type: 'string',
    description: `Also write these under exports/, with commas between: ${EXPORT_KINDS.join(', ')}`,
  },
});

/** The kinds that --export names, each once. */
export function exportKinds(list: string | undefined): ExportKind[] {
  const words = list?.split(',').map((word) => word.trim()) ?? [];
  const unknown = words.find((word) => !EXPORT_KINDS.some((kind) => kind === word));
  if (unknown === undefined) return EXPORT_KINDS.filter((kind) => words.includes(kind));
  throw new InputError(
    `--export takes ${EXPORT_KINDS.join(', ')}, with commas between, and not "${unknown}".`,
  );
}

/** Finds the faults that need no file to be opened, so that a run fails before its heavy work. */
export function checkExports(
  samples: Sample[],
  options: { export?: string; basecall?: string },
): void {
  const hasReads = samples.some(({ runs }) => runs.some(({ reads }) => reads ?? options.basecall));
  if (!exportKinds(options.export).includes('bam') || hasReads) return;
  throw new InputError(
    '--export bam adds tags to the reads, and no sample has a file of reads. Leave bam out.',
  );
}
