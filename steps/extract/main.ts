import { accessOption, withAccess } from '../lib/options/access.ts';
import { extractOptions } from '../lib/options/calling.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { extractChunk } from './extract.ts';

await main(
  defineProgram({
    name: 'foxtail-extract',
    summary: "Take a chunk's tails from the raw signal and cut their candidate windows",
    options: {
      chunk: { type: 'path', required: true, description: 'A chunk from split, or from orient' },
      signal: { type: 'paths', required: true, description: "The chunk's signal files, in order" },
      route: {
        type: 'string',
        choices: ['detector', 'sliding', 'pore'],
        default: 'detector',
        description: 'As model.json gives it',
      },
      modelDir: {
        type: 'path',
        description: "What the model stage wrote, for the pore route's parameters",
      },
      tails: { type: 'path', required: true, description: 'The reads to write, for merge' },
      windows: { type: 'path', required: true, description: 'The windows to write, for classify' },
      ...extractOptions,
      ...accessOption,
    },
    run: (options) => extractChunk(withAccess(options)),
  }),
);
