// What grouping needs to know of a kind of UMI. UMIs are packed into words, side by side.

/** One way to find the UMIs that may be misreadings of each other: they share a key. */
export interface Keying {
  /** How many keys each UMI is filed under. */
  count: number;
  filed(words: Uint32Array, umi: number): number[];
  sought(words: Uint32Array, umi: number): number[];
}

export interface UmiScheme {
  /** Words in one UMI. */
  width: number;
  /** How many different UMIs there can be. */
  variety: number;
  pack(text: string, words: Uint32Array, umi: number): void;
  unpack(words: Uint32Array, umi: number): string;
  /** Errors that show without a second read, such as a missing base. */
  flaws(words: Uint32Array, umi: number): number;
  /** How much likelier two UMIs are as readings of one molecule than as readings of two. */
  likenessTo(words: Uint32Array, umi: number): (others: Uint32Array, other: number) => number;
  /** From quick to thorough, for so many molecules. `needed` is the likeness that joins two UMIs. */
  keyings(molecules: number, needed: number): Keying[];
}

/** A keying is too slow if it files more molecules than this under the usual key. */
export const MOST_UNDER_A_KEY = 64;

const BASES = 'ACGT';
export const T = BASES.indexOf('T');
/** An N is taken for A, and so costs an edit at worst. */
export const BASE_CODES = Uint8Array.from({ length: 128 }, (_, code) =>
  Math.max(0, BASES.indexOf(String.fromCharCode(code))),
);

/** A run of bases is a 1 and then two bits a base, so that it keeps its length. */
export const EMPTY_RUN = 1;
export const extendRun = (run: number, base: number): number => (run << 2) | base;
export const runLength = (run: number): number => (31 - Math.clz32(run)) >> 1;

export function basesOfRun(run: number): number[] {
  const bases: number[] = [];
  for (let rest = run; rest > EMPTY_RUN; rest >>>= 2) bases.push(rest & 3);
  return bases.reverse();
}

export function spell(bases: Iterable<number>): string {
  let text = '';
  for (const base of bases) text += BASES[base]!;
  return text;
}
