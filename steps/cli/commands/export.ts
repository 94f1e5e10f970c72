import { defineProgram } from '../../lib/options/program.ts';
import { exportResults } from '../../tools/export/export.ts';
import { exportCommandOptions } from '../../tools/export/options.ts';

export const program = defineProgram({
  name: 'foxtail export',
  summary: 'Write finished results in the forms that other programs read',
  options: exportCommandOptions,
  epilogue: [
    'Examples:',
    '  foxtail export results --export matrices,parquet',
    '  foxtail export results --export bam --input samplesheet.csv',
  ].join('\n'),
  run: exportResults,
});
