// An option is declared once. The command line, nextflow_schema.json and the docs follow from it.

export interface OptionSpec {
  /** A `path` is a string that names a file or folder; `paths` takes several. */
  type: 'string' | 'path' | 'paths' | 'number' | 'integer' | 'boolean';
  description: string;
  default?: string | number | boolean;
  choices?: readonly string[];
  required?: boolean;
  minimum?: number;
  maximum?: number;
  /** The value that the flag stands for when it is given alone. */
  bare?: string;
  /** A one-letter form. */
  alias?: string;
  /** A `path` that a shell's wildcard may turn into several. One alone stays a string. */
  several?: boolean;
  /** Given by position and not by name, in the order of declaration. */
  positional?: boolean;
}

/** Keyed in camel case: `minReads` is the flag --min-reads and the parameter --min_reads. */
export type OptionSpecs = Record<string, OptionSpec>;

interface ValueTypes {
  string: string;
  path: string;
  paths: string[];
  number: number;
  integer: number;
  boolean: boolean;
}

type ValueOf<Spec extends OptionSpec> = Spec extends { choices: readonly (infer Choice)[] }
  ? Choice
  : Spec extends { several: true }
    ? string | string[]
    : ValueTypes[Spec['type']];

type AlwaysSet = { required: true } | { default: unknown } | { type: 'boolean' | 'paths' };

export type OptionValues<Specs extends OptionSpecs> = {
  -readonly [Key in keyof Specs as Specs[Key] extends AlwaysSet ? Key : never]: ValueOf<Specs[Key]>;
} & {
  -readonly [Key in keyof Specs as Specs[Key] extends AlwaysSet ? never : Key]?: ValueOf<
    Specs[Key]
  >;
};

export function declareOptions<const Specs extends OptionSpecs>(specs: Specs): Specs {
  return specs;
}

export function flagName(key: string): string {
  return key.replace(/[A-Z]/g, (letter) => `-${letter.toLowerCase()}`);
}

export function parameterName(key: string): string {
  return flagName(key).replaceAll('-', '_');
}

/** The values of just these options, out of a larger set. */
export function pickOptions<Specs extends OptionSpecs>(
  specs: Specs,
  values: NoInfer<OptionValues<Specs>>,
): OptionValues<Specs> {
  const picked = Object.entries(values).filter(([key]) => key in specs);
  return Object.fromEntries(picked) as OptionValues<Specs>;
}
