import { deviceOption } from '../lib/options/model.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { classifyChunk } from './classify.ts';

await main(
  defineProgram({
    name: 'foxtail-classify',
    summary: 'Give each window its probabilities of A, C, G and U',
    options: {
      windows: { type: 'path', required: true, description: 'The windows that extract wrote' },
      modelDir: { type: 'path', required: true, description: 'What the model stage wrote' },
      output: { type: 'path', required: true, description: 'The calls to write' },
      threads: { type: 'integer', default: 1, minimum: 1, description: 'Threads for inference' },
      ...deviceOption,
    },
    run: classifyChunk,
  }),
);
