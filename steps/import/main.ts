import { prefixOption } from '../lib/options/calling.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { importSample } from './import.ts';

await main(
  defineProgram({
    name: 'import',
    summary: "Check a sample's finished ninetails tables and write them as a sample folder",
    options: {
      sample: { type: 'string', required: true, description: 'Name of the sample' },
      classes: { type: 'path', required: true, description: 'Its read_classes table' },
      residues: { type: 'path', required: true, description: 'Its nonadenosine_residues table' },
      outdir: { type: 'path', required: true, description: "The sample's folder" },
      ...prefixOption,
    },
    run: importSample,
  }),
);
