// Holds the grouping of UMIs to the true molecules.
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { EXAMPLES_WANTED, schemeFor } from '../../steps/compare/molecules/umis/choose.ts';
import { groupByUmi } from '../../steps/compare/molecules/umis/group.ts';
import { readsOfMolecule, shuffle, type Amplification } from './library.ts';

export interface Library extends Amplification {
  /** In each transcript. */
  molecules: number;
  transcripts?: number;
}

export interface Count {
  reads: number;
  /** The molecules found over the true ones, less 1. */
  error: number;
  /** The share of reads that were given the UMI of another molecule. */
  misplaced: number;
  seconds: number;
}

export function countMolecules(library: Library, seed = 1): Count {
  const random = seededRandom('molecules', seed);
  const { molecules, transcripts = 1 } = library;
  const drawn = Array.from({ length: transcripts }, () => {
    const reads = Array.from({ length: molecules }, (_, molecule) =>
      readsOfMolecule(library, random).map((umi) => ({ umi, molecule })),
    );
    return shuffle(reads.flat(), random);
  });
  const all = drawn.flat();
  const started = process.cpuUsage();
  const scheme = schemeFor(all.slice(0, EXAMPLES_WANTED).map(({ umi }) => umi));
  const words = new Uint32Array(all.length * scheme.width);
  all.forEach(({ umi }, read) => scheme.pack(umi, words, read));
  let [start, found, misplaced] = [0, 0, 0];
  for (const { length } of drawn) {
    const reads = new Uint32Array(length).map((_, at) => start + at);
    const { founders, molecules: own } = groupByUmi(scheme, words, reads);
    misplaced += reads.filter(
      (read, at) => all[read]!.molecule !== all[founders[at]!]!.molecule,
    ).length;
    found += own;
    start += length;
  }
  const { user, system } = process.cpuUsage(started);
  return {
    reads: all.length,
    error: found / (molecules * transcripts) - 1,
    misplaced: misplaced / all.length,
    seconds: (user + system) / 1e6,
  };
}
