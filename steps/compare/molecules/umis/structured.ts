// The UMI of ONT's cDNA kits. Each block that was read stands for the 81 true blocks, each with its
// probability, so that a base that is known to be missing costs less than one that differs.
import { BLOCK_LETTERS, BLOCKS, cutBlocks } from './blocks.ts';
import {
  basesOfRun,
  MOST_UNDER_A_KEY,
  runLength,
  spell,
  T,
  type Keying,
  type UmiScheme,
} from './scheme.ts';

const LETTERS = 3;
const TRUE_BLOCKS = LETTERS ** BLOCK_LETTERS;
const RUNS = 2 ** 16;
/** The share of blocks that are garbled beyond what single errors explain. */
const GARBLED = 0.001;
/** True blocks that are less probable than this share of the likeliest are not looked up. */
const WORTH_SEEKING = 0.2;
const MOST_KEYS = 1000;
const FEW_UNDER_A_KEY = 8;
/** What is assumed of a sample with few reads: 1% of each kind of error, as if in 200 blocks. */
const PRIOR = { rate: 0.01, blocks: 200 };

/** For each base. */
interface ErrorRates {
  substitution: number;
  insertion: number;
  deletion: number;
}

const lettersOf = (block: number): number[] =>
  Array.from({ length: BLOCK_LETTERS }, (_, at) => Math.floor(block / LETTERS ** at) % LETTERS);
const TRUTHS = Array.from({ length: TRUE_BLOCKS }, (_, block) => lettersOf(block));
/** The true block that a run spells, or -1 if it is damaged. */
const SPELT = new Int8Array(RUNS).fill(-1);
TRUTHS.forEach((truth, block) => (SPELT[truth.reduce((run, base) => 4 * run + base, 1)] = block));

const blockAt = (words: Uint32Array, umi: number, block: number): number =>
  (words[2 * umi + (block >> 1)]! >>> (16 * (block & 1))) & 0xffff;

/** The probability of reading these bases from the true block, over all alignments. */
function chanceOfReading(read: number[], truth: number[], rates: ErrorRates): number {
  const { substitution, insertion, deletion } = rates;
  let row = [1, ...read].map((_, at) => (insertion / 4) ** at);
  for (const letter of truth) {
    const next = [row[0]! * deletion];
    read.forEach((base, at) => {
      const same = base === letter ? 1 - substitution - insertion - deletion : substitution / 3;
      next.push(row[at]! * same + row[at + 1]! * deletion + (next[at]! * insertion) / 4);
    });
    row = next;
  }
  return row.at(-1)!;
}

/** A short block, a long one and one with a T each show one kind of error. */
function ratesOf(runs: number[]): ErrorRates {
  const rate = (shows: (run: number) => boolean, chances: number): number =>
    (runs.filter(shows).length / chances + PRIOR.rate * PRIOR.blocks) /
    (runs.length + PRIOR.blocks);
  const hasT = (run: number): boolean => basesOfRun(run).includes(T);
  return {
    substitution: rate((run) => runLength(run) === BLOCK_LETTERS && hasT(run), BLOCK_LETTERS / 3),
    insertion: rate((run) => runLength(run) > BLOCK_LETTERS, BLOCK_LETTERS + 0.5),
    deletion: rate((run) => runLength(run) < BLOCK_LETTERS, BLOCK_LETTERS),
  };
}

interface Reading {
  /** Of each true block. */
  chances: Float64Array;
  /** The likeliest true blocks, the best first. */
  likeliest: number[];
  /** To each undamaged block, once it has been asked for. */
  likeness?: Float64Array;
}

function likenessOf(a: Reading, b: Reading): number {
  let shared = 0;
  for (let block = 0; block < TRUE_BLOCKS; block++) shared += a.chances[block]! * b.chances[block]!;
  return TRUE_BLOCKS * shared;
}

/** Every choice of `size` blocks, as bits. */
const choicesOf = (size: number): number[] =>
  Array.from({ length: 2 ** BLOCKS }, (_, bits) => bits).filter(
    (bits) => bits.toString(2).replaceAll('0', '').length === size,
  );

export class StructuredUmis implements UmiScheme {
  readonly width = 2;
  readonly variety = TRUE_BLOCKS ** BLOCKS;
  readonly #rates: ErrorRates;
  readonly #blocks = new Uint16Array(BLOCKS);
  readonly #readings = new Array<Reading | undefined>(RUNS).fill(undefined);
  readonly #undamaged: Reading[] = [];
  readonly #keyings = [3, 2, 1].map((size) => ({ size, keying: this.#keying(choicesOf(size)) }));

  /** `examples` are some of the sample's UMIs, which show how often each error is made. */
  constructor(examples: string[]) {
    this.#rates = ratesOf(
      examples.flatMap((umi) => (cutBlocks(umi, this.#blocks), [...this.#blocks])),
    );
    SPELT.forEach((block, run) => block >= 0 && (this.#undamaged[block] = this.#reading(run)));
  }

  pack(text: string, words: Uint32Array, umi: number): void {
    const blocks = this.#blocks;
    cutBlocks(text, blocks);
    words[2 * umi] = blocks[0]! | (blocks[1]! << 16);
    words[2 * umi + 1] = blocks[2]! | (blocks[3]! << 16);
  }

  unpack(words: Uint32Array, umi: number): string {
    let text = 'T';
    for (let block = 0; block < BLOCKS; block++) {
      text += `TT${spell(basesOfRun(blockAt(words, umi, block)))}`;
    }
    return `${text}TTT`;
  }

  flaws(words: Uint32Array, umi: number): number {
    let flaws = 0;
    for (let block = 0; block < BLOCKS; block++) {
      if (SPELT[blockAt(words, umi, block)]! < 0) flaws++;
    }
    return flaws;
  }

  likenessTo(words: Uint32Array, umi: number): ReturnType<UmiScheme['likenessTo']> {
    const own = [0, 1, 2, 3].map((block) => this.#reading(blockAt(words, umi, block)));
    for (const reading of own) {
      reading.likeness ??= Float64Array.from(this.#undamaged, (one) => likenessOf(reading, one));
    }
    return (others, other) => {
      let product = 1;
      for (let block = 0; block < BLOCKS; block++) {
        const run = blockAt(others, other, block);
        const spelt = SPELT[run]!;
        const reading = own[block]!;
        product *= spelt >= 0 ? reading.likeness![spelt]! : likenessOf(reading, this.#reading(run));
      }
      return product;
    };
  }

  keyings(molecules: number, needed: number): Keying[] {
    const isWorthwhile = (size: number): boolean => {
      const crowd = molecules / TRUE_BLOCKS ** size;
      // A block that agrees adds a factor of about 81 to the likeness, and one that differs under 1.
      const canJoin = TRUE_BLOCKS ** size > needed;
      return size === 3 || crowd <= (canJoin ? MOST_UNDER_A_KEY : FEW_UNDER_A_KEY);
    };
    return this.#keyings.filter(({ size }) => isWorthwhile(size)).map(({ keying }) => keying);
  }

  #keying(choices: number[]): Keying {
    const keysOf = (words: Uint32Array, umi: number, most: number): number[] => {
      const keys: number[] = [];
      const extend = (choice: number, block: number, key: number): void => {
        if (block === BLOCKS) return void keys.push(key);
        if (!(choice & (1 << block))) return extend(choice, block + 1, key);
        const { likeliest } = this.#reading(blockAt(words, umi, block));
        for (let at = 0; at < likeliest.length && at < most && keys.length < MOST_KEYS; at++) {
          extend(choice, block + 1, key * TRUE_BLOCKS + likeliest[at]!);
        }
      };
      for (const choice of choices) extend(choice, 0, choice);
      return keys;
    };
    return {
      count: choices.length,
      filed: (words, umi) => keysOf(words, umi, 1),
      sought: (words, umi) => keysOf(words, umi, TRUE_BLOCKS),
    };
  }

  #reading(run: number): Reading {
    return (this.#readings[run] ??= this.#interpret(basesOfRun(run)));
  }

  #interpret(read: number[]): Reading {
    const fits = TRUTHS.map((truth) => chanceOfReading(read, truth, this.#rates));
    const [total, best] = [fits.reduce((sum, fit) => sum + fit), Math.max(...fits)];
    return {
      chances: Float64Array.from(
        fits,
        (fit) => ((1 - GARBLED) * fit) / total + GARBLED / TRUE_BLOCKS,
      ),
      likeliest: [...fits.keys()]
        .filter((block) => fits[block]! >= WORTH_SEEKING * best)
        .sort((a, b) => fits[b]! - fits[a]!),
    };
  }
}
