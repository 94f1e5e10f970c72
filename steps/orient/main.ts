import { orientOptions } from '../lib/options/orient.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { orientChunk } from './orient.ts';

await main(
  defineProgram({
    name: 'orient',
    summary: 'Tell whether each cDNA read of a chunk holds poly(A) or poly(T)',
    options: {
      chunk: { type: 'path', required: true, description: 'A chunk that split wrote' },
      output: { type: 'path', required: true, description: 'The same chunk, oriented' },
      ...orientOptions,
    },
    run: orientChunk,
  }),
);
