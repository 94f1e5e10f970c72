import { log } from '../lib/log.ts';
import { reclassifyOptions } from '../lib/options/analysis.ts';
import { badFilesOption } from '../lib/options/calling.ts';
import { levelOption } from '../lib/options/level.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { alignReads } from './align.ts';
import { KilledError } from './minimap2.ts';

/** As a shell reports SIGKILL. Nextflow then tries again with more memory. */
const KILLED_STATUS = 137;

await main(
  defineProgram({
    name: 'foxtail-align',
    summary: "Align one run's unaligned reads with minimap2, keeping every tag",
    options: {
      reads: { type: 'path', required: true, description: "One run's reads: a file or a folder" },
      reference: { ...reclassifyOptions.reference, required: true },
      output: { type: 'path', required: true, description: 'A new folder, to stand for --reads' },
      threads: { type: 'integer', default: 1, minimum: 1, description: 'Threads for minimap2' },
      copy: { type: 'boolean', description: 'Copy files that need no alignment, rather than link' },
      ...levelOption,
      ...badFilesOption,
    },
    run: async (options) => {
      try {
        await alignReads(options);
      } catch (error) {
        if (!(error instanceof KilledError)) throw error;
        log.info(`Error: ${error.message}`);
        process.exitCode = KILLED_STATUS;
      }
    },
  }),
);
