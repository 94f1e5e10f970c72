import { log } from '../../lib/log.ts';
import { defineProgram } from '../../lib/options/program.ts';
import { counted } from '../../lib/wording.ts';
import { simulateExperiment } from '../../tools/simulate/experiment.ts';
import { simulateOptions } from '../../tools/simulate/options.ts';

export const program = defineProgram({
  name: 'foxtail simulate',
  summary: 'Write a simulated experiment with known truth: three WT and three KO samples',
  options: {
    outdir: { type: 'path', required: true, description: 'Folder for the experiment' },
    ...simulateOptions,
  },
  run: async ({ outdir, ...settings }) => {
    await simulateExperiment(outdir, settings);
    log.info(`Wrote ${counted(settings.reads, 'simulated read')} to ${outdir}`);
  },
});
