// What Python's argparse takes and yargs does not, so that a line written for pychopper works.
import { flagName, type OptionSpec } from '../../lib/options/declare.ts';
import { STANDARD_STREAM } from './input.ts';
import { chopOptions } from './options.ts';

const BY_LETTER = new Map(Object.values<OptionSpec>(chopOptions).map((spec) => [spec.alias, spec]));

/** yargs drops a lone dash, so it travels under another name. */
function nameStreams(word: string): string {
  return /^(-|\/dev\/std(in|out))$/.test(word) ? STANDARD_STREAM : word;
}

/** `-pUq0.3` as -p, -U and -q 0.3. Nothing if the word is no such group. */
function splitGroup(word: string): string[][] | undefined {
  if (!/^-[A-Za-z]/.test(word)) return undefined;
  const flags: string[][] = [];
  for (let place = 1; place < word.length; place++) {
    const spec = BY_LETTER.get(word[place]);
    if (!spec) return undefined;
    const [flag, rest] = [`-${word[place]}`, word.slice(place + 1)];
    if (spec.type !== 'boolean' && rest !== '') return [...flags, [flag, rest.replace(/^=/, '')]];
    flags.push([flag]);
  }
  return flags;
}

/** Spells out groups of one-letter flags, and keeps only the last of a repeated one. */
export function spellOut(argv: string[]): string[] {
  let parts: string[][] = [];
  for (let index = 0; index < argv.length; index++) {
    const word = argv[index]!;
    if (word === '--') {
      // yargs would not take what follows for the files.
      const files = argv.slice(index + 1).map((file) => file.replace(/^-(?=.)/, './-'));
      return [...parts.flat(), ...files].map(nameStreams);
    }
    const flags = splitGroup(word);
    const isValue = /^--[^=]+$/.test(argv[index - 1] ?? '') && !isSwitch(argv[index - 1]!);
    if (!flags || isValue) {
      parts.push([word]);
      continue;
    }
    for (const flag of flags) {
      const wantsValue = flag.length === 1 && BY_LETTER.get(flag[0]![1])!.type !== 'boolean';
      if (wantsValue && index + 1 < argv.length) flag.push(argv[++index]!);
      parts = [...parts.filter(([first]) => first !== flag[0]), flag];
    }
  }
  return parts.flat().map(nameStreams);
}

function isSwitch(longFlag: string): boolean {
  return Object.entries<OptionSpec>(chopOptions).some(
    ([key, { type }]) =>
      type === 'boolean' && `--${flagName(key)}` === longFlag.replaceAll('_', '-'),
  );
}
