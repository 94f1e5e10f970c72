import fc from 'fast-check';
import { expect, test } from 'vitest';
import { analyseReads, many } from '../support/analysis.ts';

test('a pile is removed from a shallow sample too, unless each has its own rule', async () => {
  const samples = [30, 6].map((count, at) => ({
    name: `s${at}`,
    group: `g${at}`,
    reads: [...many(count, { calls: 'G4' }), ...many(2 * count, {})],
  }));
  const pooled = (await analyseReads(samples)).findings;
  expect(pooled.samples.map(({ decorated }) => decorated)).toEqual([0, 0]);
  expect(pooled.comparisons[0].differing).toEqual([]);
  const apart = (await analyseReads(samples, { reclassify: 'ninetails' })).findings;
  expect(apart.samples.map(({ decorated }) => decorated)).toEqual([0, 6]);
});

test("a call's fate is that which ninetails' rule gives it in one sample of all reads", async () => {
  const read = fc.record({
    contig: fc.constantFrom('a', 'b'),
    length: fc.integer({ min: 30, max: 90 }),
    calls: fc.nat(25).map((position) => `G${2 + position}`),
  });
  const sample = fc.array(read, { minLength: 5, maxLength: 40, size: 'max' });
  await fc.assert(
    fc.asyncProperty(sample, sample, sample, async (...parts) => {
      const split = await analyseReads(parts.map((reads, at) => ({ name: `s${at}`, reads })));
      const whole = await analyseReads([{ name: 's', reads: parts.flat() }], {
        reclassify: 'ninetails',
      });
      const [ours, theirs] = [split, whole].map(({ table }) =>
        table('merged.tsv.gz').map((row) => row.nonA_residues),
      );
      expect(ours).toEqual(theirs);
    }),
    { numRuns: 8 },
  );
});
