// Groups the reads of one transcript by UMI. A UMI is compared with the founder of each molecule,
// never with its other members, so molecules cannot chain. No fixed number of edits would do: among
// ten molecules four edits are no accident, and among a million one edit often is.
import { clamp } from '../../../lib/stats/vectors.ts';
import { distinctUmis, type DistinctUmis } from './distinct.ts';
import { MoleculeLookup } from './lookup.ts';
import type { UmiScheme } from './scheme.ts';

/** With up to this many molecules, all are compared. */
const FEW_MOLECULES = 48;
/** Odds at which a more thorough search would seldom find a better molecule. */
const CLEAR_ODDS = 20;
/** However many copies there are, UMIs less alike than this are of two molecules. */
const LEAST_LIKENESS = 1e-4;
/** One misreading seldom has more than this share of the reads of the true UMI. */
const COMMON_MISREADING = 0.2;
/** Basecallers repeat their errors, so one that was seen is this much likelier than by chance. */
const RECURRENCE = 40;
/** So many molecules too few or too many shift the verdict on a doubtful UMI all the way. */
const MOST_OWED = 20;
const MOST_ROUNDS = 3;
/** Another round is made if the molecules are fewer than this share of those expected. */
const SETTLED = 0.7;

class Grouping {
  size = 0;
  /** For each distinct UMI, the read whose UMI founded its molecule. */
  readonly founders: Uint32Array;
  readonly #scheme: UmiScheme;
  readonly #words: Uint32Array;
  readonly #lookups: MoleculeLookup[];
  /** The odds that a read is a copy of one given read, before their UMIs are seen. */
  readonly #priorOdds: number;
  // By molecule. The founders' UMIs are copied, so that they lie close together in memory.
  readonly #founderReads: Uint32Array;
  readonly #founderWords: Uint32Array;
  readonly #sizes: Uint32Array;
  readonly #lastAsked: Uint32Array;
  /** The molecules that the probabilities so far add up to, less those that were founded. */
  #owed = 0;

  constructor(scheme: UmiScheme, words: Uint32Array, umis: DistinctUmis, expected: number) {
    const most = umis.order.length;
    this.#scheme = scheme;
    this.#words = words;
    // This holds exactly if the numbers of copies are geometric.
    this.#priorOdds = (umis.ofRead.length - expected + 1) / expected ** 2;
    const usualOdds = this.#priorOdds * (umis.ofRead.length / expected + 1);
    const keyings = expected > FEW_MOLECULES ? scheme.keyings(expected, 1 / usualOdds) : [];
    this.#lookups = keyings.map((keying) => new MoleculeLookup(keying, most));
    this.founders = new Uint32Array(most);
    this.#founderReads = new Uint32Array(most);
    this.#founderWords = new Uint32Array(most * scheme.width);
    this.#sizes = new Uint32Array(most);
    this.#lastAsked = new Uint32Array(most);

    for (const umi of umis.order) {
      const [read, count] = [umis.firstReads[umi]!, umis.counts[umi]!];
      const molecule = this.#moleculeOf(read, count) ?? this.#found(read);
      this.#sizes[molecule]! += count;
      this.founders[umi] = this.#founderReads[molecule]!;
    }
  }

  /** The likeliest molecule, if it is more probable than not that the UMI is of any so far. */
  #moleculeOf(read: number, count: number): number | undefined {
    const scheme = this.#scheme;
    const likenessTo = scheme.likenessTo(this.#words, read);
    const mayBeTrue = count > 1 && scheme.flaws(this.#words, read) === 0;
    let [best, bestOdds, allOdds] = [0, 0, 0];
    const weigh = (molecule: number): void => {
      const likeness = likenessTo(this.#founderWords, molecule);
      if (likeness < LEAST_LIKENESS || this.#lastAsked[molecule] === read + 1) return;
      this.#lastAsked[molecule] = read + 1;
      const size = this.#sizes[molecule]!;
      let odds = this.#priorOdds * (size + 1) * likeness;
      // Each further read would have had to repeat the very same error.
      if (mayBeTrue && scheme.flaws(this.#founderWords, molecule) === 0) {
        const share = Math.min(COMMON_MISREADING, (RECURRENCE * likeness) / scheme.variety);
        odds *= Math.min(1, (share * size) / count) ** (count - 1);
      }
      allOdds += odds;
      if (odds > bestOdds) [best, bestOdds] = [molecule, odds];
    };
    if (this.size <= FEW_MOLECULES || this.#lookups.length === 0) {
      for (let molecule = 0; molecule < this.size; molecule++) weigh(molecule);
    } else {
      for (const lookup of this.#lookups) {
        if (allOdds < CLEAR_ODDS) lookup.visitNear(this.#words, read, weigh);
      }
    }
    // Where UMIs are crowded, doubts lean one way, and always taking the likelier side would add up.
    const chanceOfNew = 1 / (1 + allOdds);
    const lean = clamp(this.#owed / (2 * MOST_OWED), -0.45, 0.45);
    const isNew = chanceOfNew + lean >= 0.5;
    this.#owed = clamp(this.#owed + chanceOfNew - Number(isNew), -MOST_OWED, MOST_OWED);
    return isNew ? undefined : best;
  }

  #found(read: number): number {
    const { width } = this.#scheme;
    for (let word = 0; word < width; word++) {
      this.#founderWords[this.size * width + word] = this.#words[read * width + word]!;
    }
    this.#founderReads[this.size] = read;
    for (const lookup of this.#lookups) lookup.add(this.#words, read);
    return this.size++;
  }
}

/** For each of `reads`, which index the UMIs in `words`: the read that has its molecule's UMI. */
export function groupByUmi(
  scheme: UmiScheme,
  words: Uint32Array,
  reads: Uint32Array,
): { founders: Uint32Array; molecules: number } {
  if (reads.length < 2) return { founders: reads.slice(), molecules: reads.length };
  const umis = distinctUmis(scheme, words, reads);
  // The odds depend on the number of molecules, which each round tells the next.
  for (let round = 1, expected = umis.order.length; ; round++) {
    const { founders, size } = new Grouping(scheme, words, umis, expected);
    if (size >= SETTLED * expected || round === MOST_ROUNDS) {
      return { founders: umis.ofRead.map((umi) => founders[umi]!), molecules: size };
    }
    expected = size;
  }
}
