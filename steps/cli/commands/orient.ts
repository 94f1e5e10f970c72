import { defineProgram, type Program } from '../../lib/options/program.ts';
import { spellOut } from '../../tools/chop/command-line.ts';
import { chopOptions } from '../../tools/chop/options.ts';
import { orientReads } from '../../tools/chop/orient.ts';

const command = defineProgram({
  name: 'foxtail orient',
  summary: 'Trim and orient full-length cDNA reads by their primers, and split fused reads',
  options: chopOptions,
  epilogue:
    "Flags, read names and statistics are pychopper's. Its default method is -m phmm, and ours " +
    '-m edlib. `foxtail run` orients reads itself and needs none of this.',
  run: orientReads,
});

export const program: Program = (argv) => command(spellOut(argv));
