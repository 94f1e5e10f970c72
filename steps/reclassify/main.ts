import { experimentOptions, reclassifyOptions } from '../lib/options/analysis.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { readSampleList } from '../lib/exchange/sheet.ts';
import { reclassify } from './reclassify.ts';

await main(
  defineProgram({
    name: 'reclassify',
    summary: 'Remove calls that pile up next to the transcript body; writes analysis/reclassified',
    options: {
      ...experimentOptions,
      annotated: { type: 'path', required: true, description: 'The folder that annotate wrote' },
      ...reclassifyOptions,
    },
    run: async (options) => {
      await reclassify({ ...options, samples: readSampleList(options.sheet) });
    },
  }),
);
