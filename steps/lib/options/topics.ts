// The headings of `foxtail run --help`.
import { analysisOptions, annotateOptions, reclassifyOptions } from './analysis.ts';
import { basecallOptions } from './basecall.ts';
import { extractOptions, inputOptions, mergeOptions, splitOptions } from './calling.ts';
import { deviceOption, modelOptions } from './model.ts';
import { pairsOption, umiOption } from './molecules.ts';
import { orientOptions } from './orient.ts';
import type { RunOptions } from './run.ts';

const named = (...keys: (keyof RunOptions)[]): string[] => keys;

/** An option stands under the first topic that names it. The first topic must fit one screen. */
export const RUN_TOPICS: Record<string, string[]> = {
  'Common options': named('input', 'reads', 'pod5', 'outdir', 'reference', 'annotation', 'threads'),
  'Input and output': [
    ...Object.keys(inputOptions),
    ...named('library', 'basecallGroup', 'skipBadFiles', 'prefix', 'export', 'partSize', 'cleanup'),
  ],
  Basecalling: Object.keys(basecallOptions),
  cDNA: [
    ...Object.keys({ ...orientOptions, ...umiOption, ...pairsOption }),
    ...named('cdnaModels'),
  ],
  'Choosing reads': named('minMapq', 'noPassOnly', 'decisions', 'excludeRejected'),
  'Genes and transcripts': Object.keys(annotateOptions),
  'Calling residues': Object.keys({
    ...modelOptions,
    ...deviceOption,
    ...splitOptions,
    ...extractOptions,
    ...mergeOptions,
  }),
  Reclassification: [...Object.keys(reclassifyOptions), ...named('skipReclassify')],
  'Comparing conditions': Object.keys(analysisOptions),
};
