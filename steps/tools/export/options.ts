import { declareOptions, type OptionValues } from '../../lib/options/declare.ts';
import { exportOption } from '../../lib/options/export.ts';

export const exportCommandOptions = declareOptions({
  results: { type: 'path', positional: true, required: true, description: "A run's --outdir" },
  export: { ...exportOption.export, required: true },
  outdir: {
    type: 'path',
    description: 'Write exports/ into this folder, and not into the results',
  },
  input: { type: 'path', description: 'For bam: a sample sheet that says where the reads are now' },
  reads: { type: 'path', description: 'For bam: the same for one sample or one barcoded run' },
  reference: {
    type: 'path',
    description: 'For bam: the FASTA of an aligned CRAM, or to align unaligned reads to',
  },
});

export type ExportCommandOptions = OptionValues<typeof exportCommandOptions>;
