import { defineProgram } from '../../lib/options/program.ts';
import { calibrate } from '../../tools/calibrate/calibrate.ts';
import { calibrateOptions } from '../../tools/calibrate/options.ts';

export const program = defineProgram({
  name: 'foxtail calibrate',
  summary: 'Measure each caller on your own standards, and fit the pore caller to them',
  options: calibrateOptions,
  epilogue: [
    'A known tail is written from 5′ to 3′: A60 or A for pure A, and A30-G-A30 or G for one G.',
    '',
    'Examples:',
    '  foxtail calibrate --input standards.csv      (a sample sheet with the column known_tail)',
    '  foxtail calibrate --reads calls.bam --pod5 pod5/ --standards contigs.csv --fit',
  ].join('\n'),
  run: calibrate,
});
