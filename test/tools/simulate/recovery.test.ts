// What was planted must come back from `foxtail run` with each library's default model.
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { foxtail, readTsv, scratch, succeeds } from '../../support/run.ts';
import { plantedIn, SAMPLES, simulate } from '../../support/simulated.ts';

async function simulateAndRun(...flags: (string | number)[]) {
  const { sheet, truth } = await simulate(...flags);
  const outdir = scratch();
  await succeeds(foxtail(['run', '--input', sheet, '--outdir', outdir, '--threads', 2]));
  const table = (name: string) =>
    SAMPLES.flatMap((sample) =>
      readTsv(join(outdir, 'samples', sample, name)).map((row) => ({ ...row, sample })),
    );
  return {
    truth,
    classes: table('read_classes.tsv'),
    residues: table('nonadenosine_residues.tsv'),
    calls: table('calls.tsv'),
    details: table('read_details.tsv'),
  };
}

const share = <Item>(items: Item[], holds: (item: Item) => boolean) =>
  items.filter(holds).length / items.length;

for (const [name, flags, tailTypes, leastRecovered] of [
  ['direct RNA', [], ['polyA'], 0.97],
  ['cDNA', ['--library', 'cdna'], ['polyA', 'polyT'], 0.9],
] as const) {
  const { truth, classes, residues, calls, details } = await simulateAndRun(
    '--reads',
    2400,
    '--seed',
    7,
    ...flags,
  );
  const planted = [...truth.values()]
    .filter((read) => read.transcript !== 'NA')
    .flatMap((read) => plantedIn(read).map((residue) => ({ ...residue, read })));
  const matches = (call: Record<string, string>, { read, base, position }: (typeof planted)[0]) =>
    call.readname === read.read_id &&
    call.prediction === base &&
    Math.abs(+call.est_nonA_pos - position) <= 1;

  describe(name, () => {
    test('every read appears once, in its sample, labelled for what it is', () => {
      expect(classes.map((row) => row.readname).sort()).toEqual([...truth.keys()].sort());
      for (const row of classes) {
        const { sample, kind } = truth.get(row.readname)!;
        expect(row.sample).toBe(sample);
        expect(row.comments).toMatch({ unmapped: /UNM/, tailless: /IRL/ }[kind] ?? /YAY|MAU|MPU/);
      }
    });

    test('each tail is taken from its true place in the signal, in split reads too', () => {
      const tailed = details.filter((row) => /normal|split/.test(truth.get(row.readname)!.kind));
      for (const { readname, signal_read_id, tail_start, tail_end } of tailed) {
        expect(truth.get(readname)).toMatchObject({ signal_read_id, tail_start, tail_end });
      }
      expect(share(tailed, (row) => row.readname !== row.signal_read_id)).toBeGreaterThan(0.04);
    });

    test.each(tailTypes)(
      'residues in %s reads come back as the right base, within 1 nt',
      (tailType) => {
        const own = planted.filter(({ read }) => read.tail_type === tailType);
        for (const base of 'CGU') {
          const wanted = own.filter((residue) => residue.base === base);
          expect(wanted.length).toBeGreaterThan(40);
          const recovered = share(wanted, (residue) =>
            residues.some((call) => matches(call, residue)),
          );
          // In DNA's poly(A), a G moves the current by only 7 pA, and a brief one drowns in noise.
          const isFaint = name === 'cDNA' && tailType === 'polyA' && base === 'G';
          expect(recovered, base).toBeGreaterThanOrEqual(isFaint ? 0.75 : leastRecovered);
        }
      },
    );

    test('hardly any call was not planted', () => {
      expect(
        share(residues, (call) => planted.some((residue) => matches(call, residue))),
      ).toBeGreaterThan(0.98);
    });

    test('there are about 0.25 candidate windows a read', () => {
      expect(calls.length / truth.size).toBeCloseTo(0.25, 1);
    });
  });
}
