// Shell habits that yargs does not know: a value that begins with a minus, and a wildcard.
import { flagName, type OptionSpec, type OptionSpecs } from './declare.ts';

function specsByFlag(options: OptionSpecs): Map<string, OptionSpec> {
  const named = Object.entries(options).filter(([, spec]) => !spec.positional);
  return new Map(
    named.flatMap(([key, spec]) =>
      [`--${flagName(key)}`, ...(spec.alias ? [`-${spec.alias}`] : [])].map((flag) => [flag, spec]),
    ),
  );
}

/** Ties each value to its flag, as in `--condition1=-Dox` and `--pod5=a --pod5=b`. */
export function attachValues(options: OptionSpecs, args: string[]): string[] {
  const specs = specsByFlag(options);
  const isFlag = (arg: string): boolean => arg.startsWith('--') || arg === '-h' || specs.has(arg);
  const attached: string[] = [];
  /** The places in `attached` of the second and later paths after one flag. */
  const extras: number[] = [];
  let positionals = 0;

  for (let index = 0; index < args.length; index++) {
    const arg = args[index]!;
    if (arg === '--') return [...attached, ...args.slice(index)];
    const spec = specs.get(arg);
    const value = args[index + 1];
    if (spec?.bare && (value === undefined || isFlag(value))) {
      attached.push(`${arg}=${spec.bare}`);
      continue;
    }
    if (!spec || ['boolean', 'paths'].includes(spec.type) || !value || isFlag(value)) {
      if (!arg.startsWith('-')) positionals++;
      attached.push(arg);
      continue;
    }
    attached.push(...(value.startsWith('-') ? [`${arg}=${value}`] : [arg, value]));
    for (index++; spec.several && args[index + 1]?.startsWith('-') === false; index++) {
      extras.push(attached.push(`${arg}=${args[index + 1]}`) - 1);
    }
  }

  // In `foxtail view --pod5 signal results`, the last word is no signal.
  const needed = Object.values(options).filter((spec) => spec.positional && spec.required).length;
  for (const place of extras.reverse().slice(0, Math.max(0, needed - positionals))) {
    attached[place] = attached[place]!.replace(/^[^=]+=/, '');
  }
  return attached;
}
