import { runOptions } from '../../lib/options/run.ts';
import { defineProgram } from '../../lib/options/program.ts';
import { RUN_TOPICS } from '../../lib/options/topics.ts';
import { runExperiment } from '../../runner/experiment.ts';

export const program = defineProgram({
  name: 'foxtail run',
  summary: [
    'Call residues and compare conditions, on this machine. For example:',
    '  foxtail run --reads calls.bam --pod5 pod5/ --outdir results',
    '  foxtail run --input samplesheet.csv --outdir results',
  ].join('\n'),
  options: runOptions,
  topics: RUN_TOPICS,
  run: runExperiment,
});
