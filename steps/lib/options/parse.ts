import yargs, { type Options } from 'yargs';
import { InputError } from '../errors.ts';
import { VERSION } from '../package.ts';
import { attachValues } from './attach-values.ts';
import { flagName, type OptionSpec, type OptionSpecs, type OptionValues } from './declare.ts';

export interface CommandLine<Specs extends OptionSpecs> {
  /** As the user types it, such as "foxtail run". */
  name: string;
  summary: string;
  options: Specs;
  /** Shown at the end of --help. */
  epilogue?: string;
  /** Headings for --help, each with the keys of its options. Any others come last. */
  topics?: Record<string, string[]>;
}

function toYargs(spec: OptionSpec): Options {
  return {
    // Numbers are parsed by us, so that "1O" is refused and a sample named 007 stays text.
    type: spec.type === 'boolean' ? 'boolean' : 'string',
    array: spec.type === 'paths',
    requiresArg: spec.type !== 'boolean' && spec.type !== 'paths',
    description: spec.description,
    defaultDescription: spec.default === undefined ? undefined : String(spec.default),
    choices: spec.choices,
    demandOption: spec.required,
    alias: spec.alias,
  };
}

function parseNumber(flag: string, spec: OptionSpec, text: string): number {
  const value = text.trim() === '' ? NaN : Number(text);
  const { minimum = -Infinity, maximum = Infinity } = spec;
  const isWellFormed = spec.type === 'integer' ? Number.isInteger(value) : Number.isFinite(value);
  if (isWellFormed && value >= minimum && value <= maximum) return value;

  const kind = spec.type === 'integer' ? 'a whole number' : 'a number';
  const limits = [
    ...(spec.minimum === undefined ? [] : [`at least ${minimum}`]),
    ...(spec.maximum === undefined ? [] : [`at most ${maximum}`]),
  ].join(' and ');
  throw new InputError(`--${flag} takes ${kind}${limits && ` of ${limits}`}, not "${text}".`);
}

export function toValue(flag: string, spec: OptionSpec, given: unknown): unknown {
  if (spec.type === 'paths') return given ?? [];
  if (given === undefined) return spec.default ?? (spec.type === 'boolean' ? false : undefined);
  if (Array.isArray(given) && spec.several) return given.map((one) => toValue(flag, spec, one));
  if (Array.isArray(given)) throw new InputError(`--${flag} is given more than once. Keep one.`);
  if (spec.type === 'number' || spec.type === 'integer') {
    return parseNumber(flag, spec, String(given));
  }
  if (given === '') throw new InputError(`--${flag} is empty. Give it a value or leave it out.`);
  return given;
}

/** Nextflow spells --min-reads as --min_reads, and the commands take both. */
function withDashes(argument: string): string {
  return argument.replace(/^--[^=]+/, (flag) => flag.replaceAll('_', '-'));
}

/** yargs reads any word but "true" as false, which would silently undo `--no-qc=yes`. */
function checkSwitches(options: OptionSpecs, args: string[]): void {
  for (const [key, spec] of Object.entries(options)) {
    const start = `--${flagName(key)}=`;
    const given = args.find((arg) => arg.startsWith(start))?.slice(start.length);
    if (spec.type === 'boolean' && given !== undefined && !['true', 'false'].includes(given)) {
      throw new InputError(`--${flagName(key)} takes true, false or no value, not "${given}".`);
    }
  }
}

export function parseArguments<Specs extends OptionSpecs>(
  { name, summary, options, epilogue, topics = {} }: CommandLine<Specs>,
  argv: string[],
): OptionValues<Specs> {
  const args = attachValues(options, argv.map(withDashes));
  checkSwitches(options, args);
  const declared = Object.entries(options).map(([key, spec]) => ({
    key,
    flag: flagName(key),
    spec,
  }));
  const positionals = declared
    .filter(({ spec }) => spec.positional)
    .map(({ flag, spec }) => {
      const word = spec.type === 'paths' ? `${flag}..` : flag;
      return spec.required ? `<${word}>` : `[${word}]`;
    });

  const parsed = yargs(args)
    .scriptName(name)
    .locale('en')
    .parserConfiguration({
      'boolean-negation': false,
      'camel-case-expansion': false,
      'dot-notation': false,
      'parse-positional-numbers': false,
    })
    .usage(['$0', ...positionals].join(' '), summary, (command) => {
      for (const { flag, spec } of declared) {
        if (spec.positional) command.positional(flag, { type: 'string', desc: spec.description });
        else command.option(flag, toYargs(spec));
      }
      const unlisted = new Set(Object.keys(options));
      for (const [topic, keys] of Object.entries(topics)) {
        command.group(keys.filter((key) => unlisted.delete(key)).map(flagName), `${topic}:`);
        command.updateStrings({ 'Options:': 'Other options:' });
      }
      return epilogue ? command.epilogue(epilogue) : command;
    })
    .version(VERSION)
    .alias('help', 'h')
    .wrap(Math.min(100, process.stdout.columns ?? 100))
    .strict()
    .fail((message, error) => {
      throw new InputError(`${message ?? error.message}\nSee \`${name} --help\`.`);
    })
    .parseSync();

  const values = declared.map(({ key, flag, spec }) => [key, toValue(flag, spec, parsed[flag])]);
  return Object.fromEntries(values) as OptionValues<Specs>;
}
