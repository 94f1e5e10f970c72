import { InputError } from '../errors.ts';
import { declareOptions } from './declare.ts';

/** Each is also the name of its folder under exports/. */
export const EXPORT_KINDS = ['sites', 'matrices', 'parquet'] as const;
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
