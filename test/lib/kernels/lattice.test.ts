import { expect, test } from 'vitest';
import { PoreCaller } from '../../../steps/lib/pore/caller.ts';
import { Lattice } from '../../../steps/lib/pore/lattice.ts';
import { DEFAULT_PARAMETERS, type PoreName } from '../../../steps/lib/pore/parameters.ts';
import { cutStretch, weighSegments } from '../../../steps/lib/pore/segments.ts';
import { solveLattice } from '../../../steps/lib/pore/solve.ts';
import { FREE, type States } from '../../../steps/lib/pore/states.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';

/** A walk through the states that takes every step alike, with some levels that no k-mer has. */
function walk({ firstNext, next, level }: States, bases: number, random: () => number) {
  const points: number[] = [];
  for (let base = 0, state = 0; base < bases; base++) {
    const mean = random() < 0.05 ? 150 * (random() - 0.5) : level[state];
    for (let left = 1 + 12 * random(); left > 0; left--) points.push(mean + 5 * (random() - 0.5));
    const steps = firstNext[state + 1] - firstNext[state];
    state = next[firstNext[state] + Math.floor(random() ** 2 * steps)];
  }
  return Float64Array.from(points);
}

test('a lattice has the very arrivals and visits of the plain version, for every pore', () => {
  const random = seededRandom('kernels', 'lattice');
  const caller = new PoreCaller();
  const pores = Object.keys(DEFAULT_PARAMETERS.pores) as PoreName[];
  let kmerVisits = 0;
  for (let trial = 0; trial < 240; trial++) {
    const { states } = caller.model(pores[trial % pores.length]);
    // The first is too large for the kernels.
    const bases = trial === 0 ? 600 : Math.ceil(90 * random() ** 3);
    const points = walk(states, bases, random);
    const stretch = cutStretch(points, 0.4 + 3 * random(), 1 + Math.floor(36 * random()) / 4);
    const opening = random() < 0.5 ? [1, 0.01, 1e-6] : [0.7, 0.27, 0.03];
    const quietFrom = Math.floor(1.5 * random() * points.length);
    const fast = solveLattice(states, stretch, opening, quietFrom);
    const plain = new Lattice(states, weighSegments(stretch)).solve(opening, quietFrom);
    expect(fast.arrivals.join()).toBe(plain.arrivals.join());
    expect(fast.visits).toEqual(plain.visits);
    kmerVisits += plain.visits.filter(({ state }) => state > FREE).length;
  }
  expect(kmerVisits).toBeGreaterThan(500);
});
