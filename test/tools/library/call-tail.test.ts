import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { callTail, openPod5, type TailOptions } from '../../../steps/index.ts';
import { call, TAIL, tailSignal } from '../../support/sample.ts';
import { simulate } from '../../support/simulated.ts';

const rawRead = (position?: number) => ({
  signal: tailSignal(1, position),
  sampleRate: 4000,
  calibration: { offset: 0, scale: 0.12 },
});

const CASES: [string, string, TailOptions, string[]][] = [
  ['the built-in model', 'drs', {}, []],
  ['the pore caller', 'drs', { model: 'pore' }, ['--model', 'pore']],
  ['cDNA', 'cdna', {}, []],
];

async function simulatedSample(library: string) {
  const { file } = await simulate('--reads', 600, '--library', library);
  const names = readdirSync(file('KO_1'), { recursive: true, encoding: 'utf8' });
  const paths = (end: string) =>
    names.filter((name) => name.endsWith(end)).map((name) => join(file('KO_1'), name));
  const reads = new Map();
  for (const path of paths('.pod5')) {
    const pod5 = await openPod5(path);
    for (const read of pod5) reads.set(read.id, read);
    pod5.close();
  }
  return { bam: paths('.bam')[0], signal: file('KO_1'), reads };
}

/** Holds each unsplit, analysed read of a run to what callTail says of it. */
async function expectAsInRun(library: string, flags: string[], optionsOf: (row) => TailOptions) {
  const { bam, signal, reads } = await simulatedSample(library);
  const { classes, details, calls } = await call(bam, signal, '--threads', 1, ...flags);
  const seen = new Set<string>();
  for (const [index, read] of classes.entries()) {
    if (read.class === 'unclassified' || !reads.has(read.readname)) continue;
    const ours = await callTail(
      reads.get(read.readname),
      optionsOf({ ...read, ...details[index] }),
    );
    const kept = calls.filter((row) => row.readname === read.readname && row.status === 'kept');
    expect(ours).toMatchObject({
      class: read.class,
      reason: details[index].reason,
      tail: { length: Number(read.polya_length) },
      residues: kept
        .sort((a, b) => Number(a.est_nonA_pos) - Number(b.est_nonA_pos))
        .map((row) => ({
          base: row.prediction,
          position: Number(row.est_nonA_pos),
          probability: expect.closeTo(Number(row[`p_${row.prediction}`]), 3),
        })),
    });
    seen.add(ours.class);
  }
  expect([...seen].sort()).toEqual(['blank', 'decorated']);
}

test.each(CASES)('with %s, a tail is called as a run calls it', (_, library, options, flags) =>
  expectAsInRun(library, flags, (row) => ({
    ...options,
    tailType: row.tail_type,
    tail: {
      start: Number(row.tail_start),
      end: Number(row.tail_end),
      length: Number(row.given_tail_length ?? row.polya_length),
    },
  })),
);

test('without borders, the tail is found as --find-tails finds it', async () => {
  const { reads } = await simulatedSample('drs');
  const calls = await Promise.all([...reads.values()].map((read) => callTail(read)));
  const analysed = calls.filter((one) => one.class !== 'unclassified');
  expect(analysed.length).toBeGreaterThan(0.8 * calls.length);
  expect(analysed.every(({ tail }) => tail!.end > tail!.start && tail!.length > 10)).toBe(true);
  const flat = await callTail({ ...rawRead(), signal: new Int16Array(5000) });
  expect(flat).toEqual({ class: 'unclassified', reason: 'no_clear_tail', residues: [] });
});

test.each([
  ['short_tail', { length: 10 }],
  ['no_tail_estimate', { length: -1 }],
  ['bad_coordinates', { start: 0 }],
  ['tail_beyond_signal', { end: 4001 }],
])('a tail that a run would set aside is %s', async (reason, change) => {
  const result = await callTail(rawRead(30), { tail: { ...TAIL, ...change } });
  expect(result).toMatchObject({ class: 'unclassified', reason, residues: [] });
});

test.each([
  ['Int16Array', { signal: new Float32Array(4000) }, { tail: TAIL }],
  ['sampleRate', { sampleRate: undefined }, { tail: TAIL }],
  ['calibration', { calibration: undefined }, { tail: TAIL }],
  ['whole samples', {}, { tail: { ...TAIL, start: 0.5 } }],
  ['direct RNA only', {}, { tailType: 'polyT' }],
  ['tailType is', {}, { tail: TAIL, tailType: 'T' }],
  ['pore caller only', {}, { tail: TAIL, tailType: 'polyA', model: 'builtin' }],
  ['--model takes', {}, { tail: TAIL, model: 'best' }],
])('a mistake is refused: %s', async (message, change, options) => {
  await expect(callTail({ ...rawRead(), ...change } as never, options as never)).rejects.toThrow(
    message,
  );
});
