import { seededRandom, type Random } from '../../lib/stats/random.ts';
import { between, normal } from './draw.ts';

const NOISE_LENGTH = 1 << 19;
/** The share of a step in level that the amplifier follows in one sample. */
const RESPONSE = 0.6;

/** Drawing a normal value for every sample would take ten times as long as all the rest. */
let noiseTable: Float32Array | undefined;

function makeNoiseTable(): Float32Array {
  const random = seededRandom('noise');
  const table = new Float32Array(NOISE_LENGTH);
  for (let index = 0; index < NOISE_LENGTH; index++) table[index] = normal(random);
  return table;
}

/** The raw signal of one POD5 read, built up level by level. */
export class Trace {
  length = 0;
  readonly #noise = (noiseTable ??= makeNoiseTable());
  readonly #noiseStart: number;
  readonly #offset: number;
  readonly #rawPerPicoampere: number;
  #samples = new Int16Array(1 << 15);
  #current = 0;

  /** `gain` is how far this pore's currents lie from the nominal ones. */
  constructor(random: Random, calibration: { offset: number; scale: number }, gain: number) {
    this.#noiseStart = between(random, 0, NOISE_LENGTH - 1);
    this.#offset = calibration.offset;
    this.#rawPerPicoampere = gain / calibration.scale;
  }

  /** Adds `count` samples around a level; both it and the noise are in picoamperes. */
  hold(level: number, noise: number, count: number): void {
    const end = this.length + count;
    if (end > this.#samples.length) this.#grow(end);
    const samples = this.#samples;
    const table = this.#noise;
    const noiseStart = this.#noiseStart;
    const target = level * this.#rawPerPicoampere - this.#offset;
    const amplitude = noise * this.#rawPerPicoampere;
    let current = this.length === 0 ? target : this.#current;
    for (let index = this.length; index < end; index++) {
      current += RESPONSE * (target - current);
      samples[index] = current + amplitude * table[(noiseStart + index) & (NOISE_LENGTH - 1)]!;
    }
    this.#current = current;
    this.length = end;
  }

  samples(): Int16Array {
    return this.#samples.subarray(0, this.length);
  }

  #grow(needed: number): void {
    const larger = new Int16Array(2 * needed);
    larger.set(this.#samples);
    this.#samples = larger;
  }
}
