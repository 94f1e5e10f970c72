// We have no real reads of a segmented tail, so these are put together from real signal.
import { expect } from 'vitest';
import { typicalSamplesPerBase } from '../../../steps/extract/finder/chemistry.ts';
import { findTail, leadingSamples } from '../../../steps/extract/finder/find.ts';
import { parseDesigns, type TailDesign } from '../../../steps/lib/design/design.ts';
import { findInterruption } from '../../../steps/lib/design/interruption.ts';
import { locateDesign } from '../../../steps/lib/design/locate.ts';
import { withSignalFile } from '../../../steps/lib/formats/signal/open.ts';
import { PoreCaller } from '../../../steps/lib/pore/caller.ts';
import { median } from '../../../steps/lib/stats/vectors.ts';
import { dataFile, publicData, testNeeding } from '../../support/needs.ts';

const [DESIGN] = parseDesigns('A30-GCATATGACT-A70') as TailDesign[];

/** Tails of pure A of at least `shortest` nt. */
async function realTails(shortest: number) {
  const files = ['eligos', 'ivet', 'curlcake', 'nanocem-wt'].map((name) =>
    withSignalFile(dataFile(`truth/pure-a/${name}.pod5`), (file) =>
      Array.from({ length: file.readCount }, (_, row) => {
        const read = file.describe(row);
        const samples = file.signal(row, 0, read.sampleCount).slice();
        const { start, end, verdict } = findTail(samples.subarray(0, leadingSamples(read)), read);
        const samplesPerBase = typicalSamplesPerBase(read.run);
        const given = {
          start,
          end,
          samplesPerBase,
          pore: 'rna002',
          isFivePrimeFirst: false,
        } as const;
        const signalOf = (own: Int16Array) => ({
          start: 0,
          end: own.length,
          read: (from: number, to: number) => own.subarray(from, to),
          calibration: read.calibration,
          sampleRate: read.run.sampleRate,
        });
        const isWanted = verdict === 'PASS' && end - start >= shortest * samplesPerBase;
        return isWanted ? [{ samples, given, signalOf }] : [];
      }).flat(),
    ),
  );
  return (await Promise.all(files)).flat();
}

testNeeding([publicData], 'real tails of pure A seldom seem to have a linker', async () => {
  const caller = new PoreCaller();
  const tails = await realTails(11);
  const withLinker = tails.filter(
    ({ samples, given, signalOf }) =>
      locateDesign(signalOf(samples), given, DESIGN, caller)?.linkers.length,
  );
  const interrupted = tails.filter(({ samples, given, signalOf }) =>
    findInterruption(signalOf(samples), given, caller.model('rna002')),
  );
  expect(tails.length).toBeGreaterThan(1500);
  expect(withLinker.length / tails.length).toBeLessThan(0.02);
  expect(interrupted.length / tails.length).toBeLessThan(0.02);
});

testNeeding(
  [publicData],
  "ten bases' worth of a real transcript are found as a linker in a real tail",
  async () => {
    const caller = new PoreCaller();
    const tails = await realTails(70);
    const errors = tails.flatMap(({ samples, given, signalOf }) => {
      const bases = (count: number) => Math.round(count * given.samplesPerBase);
      const [cut, from] = [given.end - bases(30), given.end + bases(20)];
      const linker = samples.subarray(from, from + bases(10));
      const joined = Int16Array.from([
        ...samples.subarray(0, cut),
        ...linker,
        ...samples.subarray(cut),
      ]);
      const tail = locateDesign(signalOf(joined), { ...given, end: cut }, DESIGN, caller);
      return tail?.linkers.length ? [Math.abs(tail.stretches[0].length - 30)] : [];
    });
    expect(tails.length).toBeGreaterThan(100);
    expect(errors.length / tails.length).toBeGreaterThan(0.93);
    expect(median(errors)).toBeLessThanOrEqual(2);
  },
);
