import { accessOption, withAccess } from '../lib/options/access.ts';
import { badFilesOption } from '../lib/options/calling.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { indexSignal } from './index-signal.ts';

await main(
  defineProgram({
    name: 'foxtail-index',
    summary: 'List the reads of some POD5 or fast5 files, and name those that are damaged',
    options: {
      signal: { type: 'paths', required: true, description: 'POD5 or fast5 files, or their URLs' },
      origins: { type: 'paths', description: 'Where each file lies, if --signal is a staged copy' },
      output: { type: 'path', required: true, description: 'The index to write' },
      ...badFilesOption,
      ...accessOption,
    },
    run: (options) => indexSignal(withAccess(options)),
  }),
);
