import { readFileSync } from 'node:fs';
import { reclassifyOptions } from '../lib/options/analysis.ts';
import { splitOptions } from '../lib/options/calling.ts';
import { orientOptions } from '../lib/options/orient.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { splitSample } from './split.ts';

await main(
  defineProgram({
    name: 'foxtail-split',
    summary: "Cut a sample's reads into chunks, each tied to the signal files that hold them",
    options: {
      sample: { type: 'string', required: true, description: "The sample's name" },
      reads: { type: 'paths', description: 'A file or folder of reads for each run' },
      barcodes: { type: 'paths', description: 'The barcode to select in each run; "" for all' },
      index: { type: 'paths', description: 'What the index stage wrote; none for lengths alone' },
      otherFiles: {
        type: 'path',
        description: 'A list of the other files in the folders of signal',
      },
      reference: reclassifyOptions.reference,
      outdir: { type: 'path', required: true, description: 'Folder for the chunks' },
      ...splitOptions,
      ...orientOptions,
    },
    run: ({ otherFiles, ...options }) => {
      const names = otherFiles ? readFileSync(otherFiles, 'utf8').split('\n').filter(Boolean) : [];
      return splitSample({ ...options, otherFiles: names });
    },
  }),
);
