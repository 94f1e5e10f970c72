// A sample's reads over the run, in a bounded number of periods, so that an update costs the same
// on the third day as in the first hour. A read's time is that of its files, which a restart keeps.
import { LENGTH_STEP, type Moment, type Share } from './page/status.ts';

const MOST_PERIODS = 64;
const LONGEST_TAIL = 1000;
/** The present rate is that of this last share of the run. */
const RECENT = 0.25;

export class Tally implements Share {
  time = 0;
  reads = 0;
  analysed = 0;
  decorated = 0;
  readonly #lengths = new Uint32Array(LONGEST_TAIL + 1);

  addRead(label: string, length: number): void {
    this.reads++;
    if (label === 'unclassified') return;
    this.analysed++;
    if (label === 'decorated') this.decorated++;
    this.#lengths[Math.min(LONGEST_TAIL, Math.round(length))]!++;
  }

  add(other: Tally): this {
    this.time = Math.max(this.time, other.time);
    this.reads += other.reads;
    this.analysed += other.analysed;
    this.decorated += other.decorated;
    other.#lengths.forEach((count, length) => (this.#lengths[length]! += count));
    return this;
  }

  moment(): Moment {
    const { time, reads, analysed, decorated } = this;
    const lengths = (analysed > 0 ? [0.25, 0.5, 0.75] : []).map((share) => {
      let seen = 0;
      return this.#lengths.findIndex((count) => (seen += count) >= share * analysed);
    });
    return { time, reads, analysed, decorated, lengths };
  }

  histogram(): number[] {
    const steps = Math.floor(this.#lengths.findLastIndex(Boolean) / LENGTH_STEP) + 1;
    return Array.from({ length: steps }, (_, step) =>
      this.#lengths.subarray(step * LENGTH_STEP, (step + 1) * LENGTH_STEP).reduce((a, b) => a + b),
    );
  }
}

export class Timeline {
  readonly total = new Tally();
  #periods = new Map<number, Tally>();
  #periodMs = 1000;

  add(tally: Tally): void {
    this.total.add(tally);
    this.#place(tally);
    while (this.#periods.size > MOST_PERIODS) {
      const finer = this.#periods;
      this.#periods = new Map();
      this.#periodMs *= 2;
      for (const period of finer.values()) this.#place(period);
    }
  }

  history(): Moment[] {
    const sum = new Tally();
    const periods = [...this.#periods.values()].sort((a, b) => a.time - b.time);
    return periods.map((period) => sum.add(period).moment());
  }

  #place(tally: Tally): void {
    const key = Math.floor(tally.time / this.#periodMs);
    this.#periods.set(key, (this.#periods.get(key) ?? new Tally()).add(tally));
  }
}

/** Analysed reads a second; undefined until files of two times have come. */
export function presentRate(history: Moment[]): number | undefined {
  const [first, last] = [history[0], history.at(-1)];
  if (!first || !last || first === last) return undefined;
  const start = history.findLast(
    ({ time }) => time <= last.time - RECENT * (last.time - first.time),
  )!;
  return (1000 * (last.analysed - start.analysed)) / (last.time - start.time) || undefined;
}
