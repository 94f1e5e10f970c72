// Reads whose every base is known, for the pore caller. The steps are rounded ones of their own,
// and the dwells and noise follow other laws than the caller's.
import type { PoreName } from '../../steps/lib/pore/parameters.ts';
import type { Random } from '../../steps/lib/stats/random.ts';
import { normal, randomBases } from '../../steps/tools/simulate/draw.ts';

const RNA = { noise: 2.4, body: -16, samplesPerBase: 31 };
const DNA = { noise: 1.6, samplesPerBase: 12.5, sampleRate: 5000 };
// prettier-ignore
export const PORES = {
  rna002: { ...RNA, level: 100, sampleRate: 3012, peak: 1,
    C: [-3, -24, -20, -9, -1], G: [-2, 19, 12, 2, -6], U: [-4, -21, -11, 5, 4] },
  rna004: { ...RNA, level: 84, sampleRate: 4000, peak: 1,
    C: [-4, -24, -17, -6, 0], G: [-3, 21, 15, 4, -1, -3], U: [-5, -20, -7, 5, 3] },
  'r10.4.1-polyA': { ...DNA, level: 73, body: 35, peak: 2,
    C: [4, 8, 40, 16, -2, -4, 2, 4], G: [1, 6, 7, 0, 0, 2, 5, 4], U: [3, 6, 63, 48, 6, -2, 2, 3] },
  'r10.4.1-polyT': { ...DNA, level: 122, body: -20, peak: 2,
    C: [3, 13, -7, -1, 1, 3, 5, 3], G: [2, 6, -13, 1, 0, 2, 0, -1], U: [3, 8, -12, 9, 4, 2, -1, -3] },
  'r9.4.1-polyA': { ...DNA, samplesPerBase: 9, sampleRate: 4000, level: 86, body: 25, peak: 3,
    C: [-3, -9, 2, 21, 6, 0], G: [-1, -2, -2, -7, -7, -2], U: [-2, -10, -4, 24, 7, 2] },
  'r9.4.1-polyT': { ...DNA, samplesPerBase: 9, sampleRate: 4000, level: 91, body: -25, peak: 3,
    C: [0, 5, 10, -18, 1, 0], G: [-2, 4, 17, -6, 4, 1], U: [0, 7, 11, -13, 6, 2] },
} satisfies Record<PoreName, unknown>;

export const CALIBRATION = { offset: 10, scale: 0.17 };
export const plain = (length: number) => 'A'.repeat(length);

/**
 * `tail` is in the order of time. `times` has the sample at which each of its bases reaches the
 * narrowest part. `disturb` adds picoamperes, by the sample of the tail.
 */
export function poreRead(
  name: PoreName,
  tail: string,
  random: Random,
  disturb: (sample: number) => number = () => 0,
) {
  const pore = PORES[name];
  const levels: number[] = [];
  const hold = (level: number) => {
    const dwell = pore.samplesPerBase * (0.35 - 0.65 * Math.log(1 - random()));
    for (let sample = 0; sample < dwell - 0.5; sample++) levels.push(level);
  };
  const mixed = (count: number, mean: number, spread: number) => {
    for (const base of randomBases(random, count))
      hold(mean + spread * ('ACGT'.indexOf(base) - 1.5));
  };
  if (name.startsWith('rna')) mixed(50, -40, 4);
  else mixed(50, pore.body, 10);
  const start = levels.length;
  const times = [...tail].map((_, at) => {
    const time = levels.length;
    let level = 0;
    for (const [place, base] of [...tail].entries()) {
      if (base !== 'A') level += pore[base as 'C'][at - place + pore.peak] ?? 0;
    }
    hold(level);
    return time;
  });
  const end = levels.length;
  hold(1.5 * pore.body);
  mixed(60, pore.body, 10);
  const samples = Int16Array.from(levels, (level, at) => {
    const extra = at >= start && at < end ? disturb(at - start) : 0;
    const current = pore.level + level + extra + pore.noise * normal(random);
    return Math.round(current / CALIBRATION.scale - CALIBRATION.offset);
  });
  const signal = {
    start: 0,
    end: samples.length,
    calibration: CALIBRATION,
    sampleRate: pore.sampleRate,
    read: (from: number, to: number) => samples.subarray(from, to),
  };
  return { samples, signal, start, end, times };
}
