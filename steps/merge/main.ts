import { mergeOptions } from '../lib/options/calling.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { mergeSample } from './merge.ts';

await main(
  defineProgram({
    name: 'foxtail-merge',
    summary: "Label every read of a sample and write the sample's tables",
    options: {
      split: { type: 'path', required: true, description: 'split.json' },
      aside: { type: 'path', required: true, description: 'The reads that split set aside' },
      tails: { type: 'paths', description: 'The tails of every chunk, from extract' },
      calls: { type: 'paths', description: 'The calls of every chunk, from classify' },
      model: { type: 'path', description: 'model.json; none for a sample without signal' },
      outdir: { type: 'path', required: true, description: "The sample's folder" },
      ...mergeOptions,
    },
    run: mergeSample,
  }),
);
