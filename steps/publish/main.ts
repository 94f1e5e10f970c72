import { changesFor, type Outdir } from '../lib/exchange/results/ownership.ts';
import { readJson, writeJson } from '../lib/files/json.ts';
import { defineProgram, main } from '../lib/options/program.ts';

await main(
  defineProgram({
    name: 'foxtail-publish',
    summary: 'Decide which files leave and enter the output folder, for Nextflow to carry out',
    options: {
      request: { type: 'path', required: true, description: 'The new files, and those there now' },
      output: { type: 'path', required: true, description: 'Where to write the changes' },
    },
    run: ({ request, output }) => {
      const { outdir, fresh } = readJson<{ outdir: Outdir; fresh: string[] }>(request);
      writeJson(output, changesFor(outdir, fresh));
    },
  }),
);
