// Raw samples are 16-bit integers in a narrow band, so counting them beats sorting them.

const OFFSET = 0x8000;
/** Shared by every call, and all zeros between calls. */
const counts = new Int32Array(0x10000);

/** Gives the lowest and the highest bin that it filled. */
function countInto(bins: Int32Array, values: Int16Array): [number, number] {
  let lowest = 0xffff;
  let highest = 0;
  for (let index = 0; index < values.length; index++) {
    const bin = values[index]! + OFFSET;
    bins[bin]!++;
    if (bin < lowest) lowest = bin;
    if (bin > highest) highest = bin;
  }
  return [lowest, highest];
}

function withCounts<Result>(
  values: Int16Array,
  use: (lowestBin: number, highestBin: number) => Result,
): Result {
  const [lowest, highest] = countInto(counts, values);
  const result = use(lowest, highest);
  counts.fill(0, lowest, highest + 1);
  return result;
}

/** Quantiles by linear interpolation (R's type 7), with R's order of operations. */
export function quantiles(values: Int16Array, probabilities: readonly number[]): number[] {
  return withCounts(values, (lowestBin) => {
    const valueOfRank = (rank: number): number => {
      let bin = lowestBin;
      for (let seen = counts[bin]!; seen < rank; seen += counts[bin]!) bin++;
      return bin - OFFSET;
    };
    return probabilities.map((probability) => {
      const rank = 1 + (values.length - 1) * probability;
      const below = valueOfRank(Math.floor(rank));
      const above = valueOfRank(Math.ceil(rank));
      const share = rank - Math.floor(rank);
      return below === above ? below : (1 - share) * below + share * above;
    });
  });
}

/** Up to `wanted` distinct values, the commonest first; ties go to the lower value. */
export function commonestValues(values: Int16Array, wanted: number): number[] {
  return withCounts(values, (lowestBin, highestBin) => {
    const bins: number[] = [];
    for (let bin = lowestBin; bin <= highestBin; bin++) {
      const count = counts[bin]!;
      if (count === 0) continue;
      let place = bins.length;
      for (; place > 0 && counts[bins[place - 1]!]! < count; place--) {
        if (place < wanted) bins[place] = bins[place - 1]!;
      }
      if (place < wanted) bins[place] = bin;
    }
    return bins.map((bin) => bin - OFFSET);
  });
}
