import { collectSooner } from '../lib/engine.ts';
import { compareOptions, experimentOptions } from '../lib/options/analysis.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { readSampleList } from '../lib/exchange/sheet.ts';
import { compare } from './compare.ts';

await main(
  defineProgram({
    name: 'compare',
    summary: 'Summarise the samples and test conditions; writes the rest of analysis/',
    options: {
      ...experimentOptions,
      annotated: { type: 'path', required: true, description: 'The folder that annotate wrote' },
      reclassified: { type: 'path', description: 'The folder that reclassify wrote, if it ran' },
      ...compareOptions,
    },
    run: (options) => {
      collectSooner();
      return compare({ ...options, samples: readSampleList(options.sheet) });
    },
  }),
);
