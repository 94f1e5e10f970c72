import { runOptions } from '../../lib/options/run.ts';
import { defineProgram } from '../../lib/options/program.ts';
import { RUN_TOPICS } from '../../lib/options/topics.ts';
import { withPool } from '../../runner/pool.ts';

export const program = defineProgram({
  name: 'foxtail run',
  summary: [
    'Call residues and compare conditions, on this machine. For example:',
    '  foxtail run --reads calls.bam --pod5 pod5/ --outdir results',
    '  foxtail run --input samplesheet.csv --outdir results',
  ].join('\n'),
  options: runOptions,
  topics: RUN_TOPICS,
  // The worker threads load their code while this one loads the rest of its own.
  run: (options) =>
    withPool(options.threads, async (pool) => {
      const { runExperiment } = await import('../../runner/experiment.ts');
      await runExperiment(options, pool);
    }),
});
