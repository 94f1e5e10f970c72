import { collectSooner } from '../lib/engine.ts';
import { annotateOptions, experimentOptions } from '../lib/options/analysis.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { readSampleList } from '../lib/exchange/sheet.ts';
import { annotate } from './annotate.ts';

await main(
  defineProgram({
    name: 'annotate',
    summary: 'Give every read its transcript or gene; the output is for the next two stages only',
    options: { ...experimentOptions, ...annotateOptions },
    run: (options) => {
      collectSooner();
      return annotate({ ...options, samples: readSampleList(options.sheet) });
    },
  }),
);
