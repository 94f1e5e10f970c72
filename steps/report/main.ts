import { experimentOptions } from '../lib/options/analysis.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { writeReport } from './write.ts';

await main(
  defineProgram({
    name: 'foxtail-report',
    summary: 'Write report.html and the files for MultiQC',
    options: {
      ...experimentOptions,
      analysis: { type: 'path', required: true, description: 'The folder that compare wrote' },
      runInfo: { type: 'path', required: true, description: 'run.json' },
    },
    run: writeReport,
  }),
);
