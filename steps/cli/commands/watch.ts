import { defineProgram } from '../../lib/options/program.ts';
import { watchOptions } from '../../tools/watch/options.ts';
import { watchRun } from '../../tools/watch/watch.ts';

export const program = defineProgram({
  name: 'foxtail watch',
  summary: "Follow MinKNOW's output folder while the flow cell runs",
  options: watchOptions,
  epilogue: [
    'Examples:',
    '  foxtail watch RUN_FOLDER --outdir results --until 2%',
    '  foxtail watch RUN_FOLDER --input barcodes.csv --until ACTB=500,GAPDH=500',
  ].join('\n'),
  run: watchRun,
});
