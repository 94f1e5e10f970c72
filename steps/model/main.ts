import { modelOptions } from '../lib/options/model.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { LIBRARIES } from '../lib/exchange/sheet.ts';
import { prepareModel } from './prepare.ts';

await main(
  defineProgram({
    name: 'model',
    summary: 'Fetch, convert and check the model that a library needs',
    options: {
      library: { type: 'string', choices: LIBRARIES, required: true, description: 'Library type' },
      outdir: { type: 'path', required: true, description: 'Folder for model.json and its models' },
      ...modelOptions,
    },
    run: prepareModel,
  }),
);
