import { declareOptions, type OptionValues } from '../../lib/options/declare.ts';
import { exportOption } from '../../lib/options/export.ts';

export const exportCommandOptions = declareOptions({
  results: { type: 'path', positional: true, required: true, description: "A run's --outdir" },
  export: { ...exportOption.export, required: true },
  outdir: {
    type: 'path',
    description: 'Write exports/ into this folder, and not into the results',
  },
});

export type ExportCommandOptions = OptionValues<typeof exportCommandOptions>;
