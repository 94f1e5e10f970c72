import { defineProgram, type Program } from '../../lib/options/program.ts';
import { STANDARD_STREAM } from '../../tools/chop/input.ts';
import { chopOptions } from '../../tools/chop/options.ts';
import { orientReads } from '../../tools/chop/orient.ts';

const command = defineProgram({
  name: 'foxtail orient',
  summary: 'Trim and orient full-length cDNA reads by their primers, and split fused reads',
  options: chopOptions,
  epilogue:
    "Flags, read names and statistics are those of `pychopper -m edlib`. pychopper's " +
    'profile-HMM back end is not offered. `foxtail run` orients reads itself and needs none of this.',
  run: orientReads,
});

// yargs drops a lone dash, so it travels under another name.
export const program: Program = (argv) =>
  command(argv.map((word) => (/^(-|\/dev\/std(in|out))$/.test(word) ? STANDARD_STREAM : word)));
