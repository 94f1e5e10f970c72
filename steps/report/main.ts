import { writeJson } from '../lib/files/json.ts';
import { experimentOptions } from '../lib/options/analysis.ts';
import { defineProgram, main } from '../lib/options/program.ts';
import { recordLaunch } from './launch.ts';
import { writeReport } from './write.ts';

await main(
  defineProgram({
    name: 'foxtail-report',
    summary: 'Write report.html and the files for MultiQC',
    options: {
      ...experimentOptions,
      analysis: { type: 'path', required: true, description: 'The folder that compare wrote' },
      reclassified: { type: 'path', description: 'What reclassify wrote, if not in --analysis' },
      runInfo: { type: 'path', required: true, description: 'run.json' },
      launch: { type: 'path', description: "Nextflow's facts, from which to write run.json first" },
    },
    run: ({ launch, ...options }) => {
      if (launch) writeJson(options.runInfo, recordLaunch(launch, options.sampleDirs));
      return writeReport(options);
    },
  }),
);
