// The pore caller on reads whose every base is known.
import { describe, expect, test } from 'vitest';
import { existence } from '../../../steps/lib/pore/arrivals.ts';
import { PoreCaller, type TailFit } from '../../../steps/lib/pore/caller.ts';
import { plateauGoesOn } from '../../../steps/lib/pore/overrun.ts';
import { poreOf, type PoreName } from '../../../steps/lib/pore/parameters.ts';
import { seededRandom, type Random } from '../../../steps/lib/stats/random.ts';
import { plain, poreRead, PORES } from '../../support/pore-signal.ts';

const caller = new PoreCaller();
const NAMES = Object.keys(PORES) as PoreName[];
type Read = ReturnType<typeof poreRead>;

const fit = (read: Read, name: PoreName, given = {}) =>
  caller.call(read.signal, { start: read.start, end: read.end, ...given }, name)!;
const basesOf = ({ candidates }: TailFit) =>
  candidates
    .filter((candidate) => existence(candidate) >= 0.5)
    .map(({ probabilities }) => 'CGU'[probabilities.indexOf(Math.max(...probabilities))])
    .join('');

/** The share of 60 draws for which something holds. */
function share(seed: string, holds: (random: Random, index: number) => boolean) {
  const random = seededRandom('pore', seed);
  return Array.from({ length: 60 }, (_, index) => holds(random, index)).filter(Boolean).length / 60;
}

describe.each(NAMES)('%s', (name) => {
  test.each([...'CGU'])('a lone %s is named, where it is', (base) => {
    const right = share(name + base, (random) => {
      const read = poreRead(name, plain(30) + base + plain(40), random);
      const found = fit(read, name);
      const isNear = ({ at }: { at: number }) =>
        Math.abs(at - read.times[30]) < 4 * PORES[name].samplesPerBase;
      return basesOf(found) === base && found.candidates.some(isNear);
    });
    // G hardly shows in DNA's poly(A), and R9.4.1's C and T differ there by 3 pA.
    const isHard = name === 'r9.4.1-polyA' || (name === 'r10.4.1-polyA' && base === 'G');
    expect(right).toBeGreaterThanOrEqual(isHard ? 0.5 : 0.8);
  });

  test('plain tails stay blank, and keep the borders that they were given', () => {
    const right = share(name, (random) => {
      const read = poreRead(name, plain(80), random);
      const found = fit(read, name);
      return basesOf(found) === '' && found.start === read.start && found.end === read.end;
    });
    expect(right).toBeGreaterThanOrEqual(0.93);
  });
});

test('two residues with five A between are two calls', () => {
  const right = share('apart', (random, index) => {
    const [first, second] = ['CGU'[index % 3], 'CGU'[Math.floor(index / 3) % 3]];
    const read = poreRead('rna002', plain(30) + first + plain(5) + second + plain(40), random);
    return basesOf(fit(read, 'rna002')) === first + second;
  });
  expect(right).toBeGreaterThanOrEqual(0.8);
});

test('two adjacent residues are two calls, in their order', () => {
  // Steps do not add up in a pair, so these come from the caller's own table.
  const { states } = caller.model('rna002');
  for (const pair of ['CU', 'UG']) {
    const sequence = plain(4) + pair + plain(4);
    const levels = [0, 1, 2, 3, 4, 5].map((at) => {
      const kmer = [...sequence.slice(at, at + 5)].reverse().join('');
      return (states.level[states.kmers.indexOf(kmer)] * 100) / 108.9;
    });
    const right = share(pair, (random) => {
      const read = poreRead(
        'rna002',
        plain(80),
        random,
        (at) => levels[Math.floor((at - 900) / 33)] ?? 0,
      );
      return basesOf(fit(read, 'rna002')) === pair;
    });
    expect(right, pair).toBeGreaterThanOrEqual(0.8);
  }
});

test.each([
  ['a slow drift', (at: number) => 4 - at / 300],
  ['a step up that dies away', (at: number) => (at > 800 && at < 1300 ? 8 - (at - 800) / 120 : 0)],
  ['a brief blockade', (at: number) => (at > 800 && at < 809 ? -30 : 0)],
  ['a blocked pore', (at: number) => (at > 800 && at < 1000 ? -75 : 0)],
])('%s is no residue', (title, disturb) => {
  const blank = share(
    title,
    (random) => basesOf(fit(poreRead('rna004', plain(80), random, disturb), 'rna004')) === '',
  );
  expect(blank).toBeGreaterThanOrEqual(0.9);
});

test("a transcript's first bases are no residues, though the given tail takes them in", () => {
  const right = share('body', (random) => {
    const read = poreRead('rna002', `${plain(60)}C${plain(5)}`, random);
    const found = fit(read, 'rna002');
    return basesOf(found) === '' && found.end <= read.times[60] + 4 * 31;
  });
  expect(right).toBeGreaterThanOrEqual(0.85);
});

test('within sure borders, a residue near the transcript is called', () => {
  const right = share('sure', (random) => {
    const read = poreRead('rna004', `${plain(60)}C${plain(9)}`, random);
    const found = fit(
      { ...read, signal: { ...read.signal, ...{ hasSureBorders: true } } },
      'rna004',
    );
    return basesOf(found) === 'C' && found.end === read.end;
  });
  expect(right).toBeGreaterThanOrEqual(0.75);
});

test('a stall on the adapter, taken for a tail, has no residues', () => {
  const blank = share('stall', (random) => {
    const read = poreRead('rna002', `${plain(30)}U${plain(30)}`, random);
    // The plateau now lies at 70 pA, after 52 pA.
    const shifted = read.samples.map((raw, at) => (at < read.start ? raw - 47 : 0.7 * raw));
    read.samples.set(shifted);
    return basesOf(fit(read, 'rna002')) === '';
  });
  expect(blank).toBeGreaterThanOrEqual(0.9);
});

describe.each(['rna004', 'r10.4.1-polyA'] as const)('a border at a residue, in %s', (name) => {
  const near = (a: number, b: number) => Math.abs(a - b) < 5 * PORES[name].samplesPerBase;
  const draw = (random: Random) => poreRead(name, `${plain(70)}C${plain(120)}`, random);

  test.each(['start', 'end'] as const)('is read past at the %s', (side) => {
    const right = share(name + side, (random) => {
      const read = draw(random);
      const found = fit(read, name, { [side]: read.times[side === 'end' ? 70 : 75] });
      return basesOf(found) === 'C' && near(found.start, read.start) && near(found.end, read.end);
    });
    expect(right).toBeGreaterThanOrEqual(0.85);
  });

  test('is noticed by the quick check, which passes a true end', () => {
    const right = share(name, (random) => {
      const { signal, start, end, times } = draw(random);
      const goesOn = (at: number) => plateauGoesOn(signal, { start, end: at }, caller.model(name));
      return goesOn(times[70]) && !goesOn(end);
    });
    expect(right).toBeGreaterThanOrEqual(0.9);
  });
});

test('the path covers the tail without a gap, and follows its signal', () => {
  const read = poreRead('rna004', `${plain(30)}C${plain(20)}G${plain(30)}`, seededRandom('path'));
  const found = fit(read, 'rna004');
  const path = found.path();
  expect([found.start, ...path.map(({ end }) => end)]).toEqual([
    ...path.map(({ start }) => start),
    found.end,
  ]);
  const misses = path.flatMap(({ start, end, level }) =>
    [...read.samples.subarray(start, end)].map((raw) => ((raw + 10) * 0.17 - level) ** 2),
  );
  expect(Math.sqrt(misses.reduce((sum, miss) => sum + miss) / misses.length)).toBeLessThan(3);
  expect(path.map(({ kmer }) => kmer)).toEqual(expect.arrayContaining(['AACAAAA', 'AAGAAAA']));
});

test('any signal gives finite answers within the read, whatever came before', () => {
  const random = seededRandom('wild');
  const makers = [
    () => 500,
    () => 65_535 * random() - 32_768,
    (at: number) => (at % 2 ? 32_767 : -32_768),
    (at: number) => 500 + (at % 700 < 100 ? 30_000 * random() : 0),
    (at: number) => 500 + (at % 400 < 60 ? -900 : 5 * random()),
    (at: number) => at / 4,
  ];
  const witness = poreRead('rna004', `${plain(30)}G${plain(30)}`, random);
  const before = fit(witness, 'rna004').candidates;
  for (let round = 0; round < 180; round++) {
    const length = 30 + Math.floor(4000 * random());
    const samples = Int16Array.from({ length }, (_, at) => makers[round % 6](at));
    const start = Math.floor((length - 20) * random());
    const given = { start, end: start + 20 + Math.floor((length - 20 - start) * random()) };
    const read = (from: number, to: number) => {
      expect(from >= 0 && to <= length).toBe(true);
      return samples.subarray(from, to);
    };
    const found = caller.call(
      { ...witness.signal, end: length, read },
      given,
      NAMES[Math.floor(round / 30)],
    )!;
    expect(found.start >= 0 && found.start < found.end && found.end <= length).toBe(true);
    for (const candidate of found.candidates) {
      expect(existence(candidate)).toBeLessThan(1.0001);
      expect(candidate.earliest <= candidate.at && candidate.at <= candidate.latest).toBe(true);
    }
    expect(found.path().every(({ level }) => Number.isFinite(level))).toBe(true);
  }
  expect(fit(witness, 'rna004').candidates).toEqual(before);
});

test('a read without units, or with a few samples of tail, is not looked at', () => {
  const { signal, start, end } = poreRead('rna004', plain(40), seededRandom('units'));
  for (const broken of [{ sampleRate: 0 }, { calibration: { offset: NaN, scale: 1 } }]) {
    expect(caller.call({ ...signal, ...broken }, { start, end }, 'rna004')).toBeUndefined();
  }
  expect(caller.call(signal, { start, end: start + 9 }, 'rna004')).toBeUndefined();
});

test.each([
  ['sqk-rna002', 3012, '', '', 'rna002'],
  ['', 4000, '', '', 'rna004'],
  ['sqk-pcs114', 5000, '', 'polyT', 'r10.4.1-polyT'],
  ['sqk-lsk114', 4000, '', 'polyA', 'r10.4.1-polyA'],
  ['sqk-pcb111-24', 4000, '', 'polyA', 'r9.4.1-polyA'],
  ['', 4000, 'FLO-MIN106', 'polyT', 'r9.4.1-polyT'],
])('%s at %i Hz %s %s has the levels of %s', (kit, sampleRate, flowCellType, tailType, name) => {
  expect(poreOf({ kit, sampleRate, flowCellType }, tailType)).toBe(name);
});
