// Each transcript's lengths by sample, and its residues from either end, from all of its reads.
import type { Call } from '../../lib/exchange/annotated/calls.ts';
import { RESIDUES } from '../../lib/exchange/results/labels.ts';
import { quantile } from '../../lib/stats/grouped.ts';
import { zeros } from '../../lib/stats/vectors.ts';
import { END_BINS, type Profile } from '../page/trust-data.ts';
import { Chains } from './chains.ts';
import type { Design } from './design.ts';
import { QUANTILES } from './lengths.ts';

/** Lengths are held in hundredths of a nucleotide, in 32 bits. */
const LONGEST = 2 ** 31 - 1;

function withoutLastZeros(bins: number[]): number[] {
  return bins.slice(0, bins.findLastIndex((count) => count > 0) + 1);
}

export class ProfileTally {
  readonly #design: Design;
  readonly #binWidth: number;
  /** Both have a list for each transcript and sample. */
  readonly #lengths: Chains;
  readonly #residues: Chains;

  constructor(design: Design, transcripts: number, binWidth: number) {
    this.#design = design;
    this.#binWidth = binWidth;
    this.#lengths = new Chains(transcripts * design.samples.length);
    this.#residues = new Chains(transcripts * design.samples.length);
  }

  addRead(transcript: number, sample: number, length: number): void {
    this.#lengths.add(this.#list(transcript, sample), Math.min(LONGEST, Math.round(100 * length)));
  }

  /** The tail's first nucleotide is at position 1, and its last at `length`. */
  addResidue(
    transcript: number,
    sample: number,
    length: number,
    { residue, position }: Call,
  ): void {
    const last = Math.min(END_BINS, Math.ceil(length / this.#binWidth)) - 1;
    const within = (bin: number): number => Math.max(0, Math.min(last, bin));
    const fromBody = within(Math.ceil(position / this.#binWidth) - 1);
    const fromTip = within(Math.floor((length - position) / this.#binWidth));
    const code = (residue * END_BINS + fromBody) * END_BINS + fromTip;
    this.#residues.add(this.#list(transcript, sample), code);
  }

  lengthsOf(transcript: number, sample: number): Float64Array {
    const hundredths = this.#lengths.valuesOf(this.#list(transcript, sample)).sort();
    const lengths = new Float64Array(hundredths.length);
    for (let at = 0; at < lengths.length; at++) lengths[at] = hundredths[at]! / 100;
    return lengths;
  }

  profile(transcript: number): Profile {
    const { samples, groups, groupOfSample, hasSignal } = this.#design;
    const ends = groups.map(() => ({
      room: zeros(END_BINS),
      fromBody: RESIDUES.map(() => zeros(END_BINS)),
      fromTip: RESIDUES.map(() => zeros(END_BINS)),
    }));
    const lengths = samples.map((_, sample) => {
      const own = this.lengthsOf(transcript, sample);
      const { room, fromBody, fromTip } = ends[groupOfSample[sample]!]!;
      if (hasSignal[sample]) for (const length of own) this.#addRoom(room, length);
      for (const code of this.#residues.valuesOf(this.#list(transcript, sample))) {
        const base = Math.floor(code / END_BINS ** 2);
        fromBody[base]![Math.floor(code / END_BINS) % END_BINS]!++;
        fromTip[base]![code % END_BINS]!++;
      }
      return own.length === 0 ? [] : QUANTILES.map((at) => Number(quantile(own, at).toFixed(1)));
    });
    return {
      lengths,
      ends: ends.map(({ room, fromBody, fromTip }) => ({
        room: withoutLastZeros(room.map(Math.ceil)),
        fromBody: fromBody.map(withoutLastZeros),
        fromTip: fromTip.map(withoutLastZeros),
      })),
    };
  }

  /** The standard deviation of log2 length within samples; NaN if none has two reads. */
  spread(transcript: number): number {
    let [squares, df] = [0, 0];
    this.#design.samples.forEach((_, sample) => {
      const logs = this.lengthsOf(transcript, sample);
      let [total, own] = [0, 0];
      for (let at = 0; at < logs.length; at++)
        total += logs[at] = Math.log2(Math.max(1, logs[at]!));
      const mean = total / logs.length;
      for (let at = 0; at < logs.length; at++) own += (logs[at]! - mean) ** 2;
      squares += own;
      df += Math.max(0, logs.length - 1);
    });
    return Math.sqrt(squares / df);
  }

  #addRoom(room: number[], length: number): void {
    const whole = Math.min(END_BINS - 1, Math.floor(length / this.#binWidth));
    for (let bin = 0; bin < whole; bin++) room[bin]! += this.#binWidth;
    room[whole]! += length - whole * this.#binWidth;
  }

  #list(transcript: number, sample: number): number {
    return transcript * this.#design.samples.length + sample;
  }
}
