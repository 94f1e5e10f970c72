// The pore caller's arithmetic and tables, against references of their own.
import { expect, test } from 'vitest';
import { exp, log } from '../../../steps/lib/pore/arithmetic.ts';
import { PoreCaller } from '../../../steps/lib/pore/caller.ts';
import { Lattice } from '../../../steps/lib/pore/lattice.ts';
import { toPoints } from '../../../steps/lib/pore/plateau.ts';
import { cutStretch, MANNER_COUNT, weighSegments } from '../../../steps/lib/pore/segments.ts';
import type { Segments } from '../../../steps/lib/pore/segments.ts';
import type { States } from '../../../steps/lib/pore/states.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { normal } from '../../../steps/tools/simulate/draw.ts';
import { dataFile, publicData, testNeeding } from '../../support/needs.ts';
import { readTsv } from '../../support/run.ts';

test("exp and log agree with the engine's", () => {
  const random = seededRandom('arithmetic');
  for (let round = 0; round < 2000; round++) {
    const x = 1200 * (random() - 0.5);
    expect(exp(x) / Math.exp(x)).toBeCloseTo(1, 8);
    expect(log(Math.exp(x))).toBeCloseTo(x, 8);
  }
  expect([exp(-Infinity), exp(Infinity)]).toEqual([0, Infinity]);
});

test.each([3, 4])('a point is the median of %i samples', (size) => {
  const random = seededRandom('points', size);
  const samples = Int16Array.from({ length: 601 }, () => 65_535 * random() - 32_768);
  const points = toPoints(samples, size, { offset: 3, scale: 0.5 });
  expect(points.length).toBe(Math.floor(601 / size));
  points.forEach((point, index) => {
    const sorted = samples.slice(index * size, (index + 1) * size).sort();
    expect(point).toBe(((sorted[1] + sorted[size - 2]) / 2 + 3) * 0.5);
  });
});

/** The log of the sum over all paths, with nothing pruned. Each arrival of `base` counts `bonus` times. */
function logTotal(states: States, segments: Segments, base: number, bonus: number) {
  const { cuts, first, means, logWeights, meanVariances } = segments;
  const advance = (masses: number[]) => {
    const moved = masses.map(() => 0);
    masses.forEach((mass, state) => {
      for (let step = states.firstNext[state]; step < states.firstNext[state + 1]; step++) {
        const target = states.next[step];
        moved[target] += mass * states.chance[step] * (states.residue[target] === base ? bonus : 1);
      }
    });
    return moved;
  };
  const begun = [states.kmers.map((_, state) => Number(state === 0))];
  let ended: number[] = [];
  for (let cut = 1; cut < cuts.length; cut++) {
    ended = states.kmers.map((_, state) => {
      let sum = 0;
      for (let segment = first[cut]; segment < first[cut + 1]; segment++) {
        const at = segment * MANNER_COUNT + states.manner[state];
        const variance = states.variance[state] + meanVariances[at];
        const t = 0.385 * (1 + (means[segment] - states.level[state]) ** 2 / variance / 7) ** -4;
        sum +=
          (begun[cut - 1 - segment + first[cut]][state] * Math.exp(logWeights[at]) * t) /
          Math.sqrt(variance);
      }
      return sum;
    });
    const once = advance(ended);
    const twice = advance(once.map((mass, state) => mass * states.skip[state]));
    begun.push(
      once.map(
        (mass, state) =>
          mass * (1 - states.skip[state]) + twice[state] + ended[state] * states.stay[state],
      ),
    );
  }
  return Math.log(ended.reduce((sum, mass, state) => sum + mass * states.closing[state], 0));
}

test('the pruned forward-backward expects as many residues as a sum over all paths', () => {
  const { states } = new PoreCaller().model('rna002');
  const random = seededRandom('lattice');
  // Between a C and a U, between a G and a shift, and between one residue and two.
  for (const steps of [
    [-3, -23, -15, -2, 2],
    [-2, 13, 8, 1, -3],
    [-3, -26, -28, -12, 0, 3],
  ]) {
    const levels = [0, 0, ...steps, 0, 0].flatMap((level) => new Array(7).fill(level));
    const points = Float64Array.from(levels, (level) => level + 1.7 * normal(random));
    const segments = weighSegments(cutStretch(points, 1.7, 7.5));
    const { arrivals } = new Lattice(states, segments).solve([1, 0, 0], Infinity);
    for (const base of [0, 1, 2]) {
      const slope =
        (logTotal(states, segments, base, 1.0001) - logTotal(states, segments, base, 1)) / 0.0001;
      const expected = arrivals.reduce((sum, mass, at) => sum + (at % 3 === base ? mass : 0), 0);
      expect(Math.abs(expected - slope)).toBeLessThan(0.05);
    }
  }
});

for (const [name, file, strand, skipped] of [
  ['rna002', 'rna002', 'ACGU', 0],
  ['rna004', 'rna004', 'ACGU', 1],
  ['r10.4.1-polyA', 'dna-r10.4.1', 'ACGT', 0],
  ['r10.4.1-polyT', 'dna-r10.4.1', 'TGCA', 0],
  ['r9.4.1-polyA', 'dna-r9.4.1', 'ACGT', 0],
  ['r9.4.1-polyT', 'dna-r9.4.1', 'TGCA', 0],
] as const) {
  testNeeding([publicData], `the levels of ${name} are those of the whole table`, () => {
    const rows = readTsv(dataFile(`pore-models/${file}.tsv`));
    const table = new Map(rows.map((row) => [row.kmer, Number(row.level_pa)]));
    const levelOf = (kmer: string) => {
      const bases = [...('A'.repeat(skipped) + kmer).padEnd(rows[0].kmer.length, 'A')].map(
        (base) => strand['ACGU'.indexOf(base)],
      );
      return table.get((name.startsWith('rna') ? bases : bases.reverse()).join(''))!;
    };
    const { kmers, level } = new PoreCaller().model(name).states;
    for (const [state, kmer] of kmers.entries()) {
      const residues = kmer.replace(/^A+|A+$/g, '').length;
      if (residues === 0 || residues > 3) continue;
      const miss = Math.abs(level[state] - (levelOf(kmer) - levelOf('')));
      expect(miss, kmer).toBeLessThan(residues === 1 ? 0.06 : 2.7);
    }
  });
}
