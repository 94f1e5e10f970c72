// Many small sets of numbers, such as the tail lengths of each transcript.

/** Linear interpolation between order statistics, as R's type 7. NaN if there is no value. */
export function quantile(sorted: Float64Array, probability: number): number {
  if (sorted.length === 0) return NaN;
  const place = (sorted.length - 1) * probability;
  const below = sorted[Math.floor(place)]!;
  const above = sorted[Math.ceil(place)]!;
  const weight = place - Math.floor(place);
  // This form, and not below + weight * gap, has R's rounding, on which ties in a rule depend.
  return below === above ? below : (1 - weight) * below + weight * above;
}

/** The commonest value of 1 or more after truncation, ties going to the lower; 1 if there is none. */
export function truncatedMode(sorted: Float64Array): number {
  let mode = 1;
  let modeCount = 0;
  for (let start = 0, end = 0; start < sorted.length; start = end) {
    const value = Math.trunc(sorted[start]!);
    while (end < sorted.length && Math.trunc(sorted[end]!) === value) end++;
    if (value >= 1 && end - start > modeCount) [mode, modeCount] = [value, end - start];
  }
  return mode;
}

/** For each group, its distinct values and how often each occurs. */
export interface Histograms {
  starts: Uint32Array;
  values: Float64Array;
  counts: Uint32Array;
}

/** Gathers values by group in one flat array, given the most that each group can get. */
export class GroupedValues {
  readonly #starts: Uint32Array;
  readonly #ends: Uint32Array;
  readonly #values: Float64Array;

  constructor(capacities: Uint32Array) {
    let total = 0;
    this.#starts = capacities.map((capacity) => (total += capacity) - capacity);
    this.#ends = this.#starts.slice();
    this.#values = new Float64Array(total);
  }

  add(group: number, value: number): void {
    this.#values[this.#ends[group]!++] = value;
  }

  sorted(group: number): Float64Array {
    return this.#values.subarray(this.#starts[group], this.#ends[group]).sort();
  }

  toHistograms(): Histograms {
    const groups = this.#starts.length;
    const starts = new Uint32Array(groups + 1);
    for (let group = 0; group < groups; group++) {
      const sorted = this.sorted(group);
      const distinct = sorted.reduce((sum, value, at) => sum + Number(value !== sorted[at - 1]), 0);
      starts[group + 1] = starts[group]! + distinct;
    }
    const values = new Float64Array(starts[groups]!);
    const counts = new Uint32Array(values.length);
    for (let group = 0, bin = -1; group < groups; group++) {
      for (let at = this.#starts[group]!; at < this.#ends[group]!; at++) {
        const value = this.#values[at]!;
        if (bin < starts[group]! || value !== values[bin]) values[++bin] = value;
        counts[bin]!++;
      }
    }
    return { starts, values, counts };
  }
}

/** One group's values from all these histograms, in rising order. */
export function pooledValues(sources: readonly Histograms[], group: number): Float64Array {
  let size = 0;
  for (const { starts, counts } of sources) {
    for (let bin = starts[group]!; bin < starts[group + 1]!; bin++) size += counts[bin]!;
  }
  const pooled = new Float64Array(size);
  let filled = 0;
  for (const { starts, values, counts } of sources) {
    for (let bin = starts[group]!; bin < starts[group + 1]!; bin++) {
      for (let left = counts[bin]!; left > 0; left--) pooled[filled++] = values[bin]!;
    }
  }
  return sources.length > 1 ? pooled.sort() : pooled;
}

/** Visits a group's distinct values, each with how often it occurs. */
export function forEachBin(
  { starts, values, counts }: Histograms,
  group: number,
  visit: (value: number, count: number) => void,
): void {
  for (let bin = starts[group]!; bin < starts[group + 1]!; bin++) visit(values[bin]!, counts[bin]!);
}
