// A CRAM record's tags. @gmod/cram gives their values alone, so the types are worked out again.
import type { Tags } from '../bam/record.ts';

type Value = string | number | number[] | undefined;

/** The element types of BAM arrays, narrowest first, with their ranges. */
const ARRAY_TYPES: [type: string, least: number, most: number][] = [
  ['c', -128, 127],
  ['C', 0, 255],
  ['i', -(2 ** 31), 2 ** 31 - 1],
];

function arrayType(values: number[]): string {
  if (!values.every(Number.isInteger)) return 'f';
  const fits = ([, least, most]: (typeof ARRAY_TYPES)[number]): boolean =>
    values.every((value) => value >= least && value <= most);
  return ARRAY_TYPES.find(fits)?.[0] ?? 'I';
}

export class CramTags implements Tags {
  readonly #values: Record<string, Value>;
  readonly #declared: ReadonlySet<string>;

  /** `declared` holds the name and type of each tag in the record's container, such as "TSA". */
  constructor(values: Record<string, Value>, declared: ReadonlySet<string>) {
    this.#values = values;
    this.#declared = declared;
  }

  integer(name: string): number | undefined {
    return this.#typeOf(name) === 'i' ? (this.#values[name] as number) : undefined;
  }
  number(name: string): number | undefined {
    const value = this.#values[name];
    return typeof value === 'number' ? value : undefined;
  }
  integers(name: string): number[] | undefined {
    const value = this.#values[name];
    return Array.isArray(value) && value.every(Number.isInteger) ? value : undefined;
  }
  text(name: string): string | undefined {
    return this.#typeOf(name) === 'Z' ? (this.#values[name] as string) : undefined;
  }
  character(name: string): string | undefined {
    return this.#typeOf(name) === 'A' ? (this.#values[name] as string) : undefined;
  }
  toSam(): string[] {
    return Object.entries(this.#values).flatMap(([name, value]) => {
      if (value === undefined) return [];
      const text = Array.isArray(value) ? [arrayType(value), ...value].join() : value;
      return `${name}:${this.#typeOf(name)}:${text}`;
    });
  }

  #typeOf(name: string): string | undefined {
    const value = this.#values[name];
    if (typeof value === 'number') return this.#declared.has(`${name}f`) ? 'f' : 'i';
    if (typeof value !== 'string') return value && 'B';
    return value.length === 1 && this.#declared.has(`${name}A`) ? 'A' : 'Z';
  }
}
