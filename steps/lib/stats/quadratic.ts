/** The coefficients of x², x and 1. */
export type Quadratic = readonly [number, number, number];
export type Interval = [low: number, high: number];

/** Finite points among which are all changes of sign. Without a root, the vertex is one of them. */
export function signChanges([a, b, c]: Quadratic): number[] {
  const half = -(b + (b < 0 ? -1 : 1) * Math.sqrt(Math.max(0, b * b - 4 * a * c))) / 2;
  return [half / a, c / half].filter(Number.isFinite);
}

/** The intervals, in rising order, on which none of the quadratics is negative. */
export function whereNoneIsNegative(quadratics: Quadratic[]): Interval[] {
  const roots = [...new Set(quadratics.flatMap(signChanges))].sort((a, b) => a - b);
  const intervals: Interval[] = [];
  [-Infinity, ...roots].forEach((low, at) => {
    const high = roots[at] ?? Infinity;
    // Rounding can put a root very far out, so an interval is tried near its inner end.
    const step = Math.min(1, (high - low) / 2);
    const x = Math.min(Math.max(0, low + step), high - step);
    if (quadratics.some(([a, b, c]) => (a * x + b) * x + c < 0)) return;
    const last = intervals.at(-1);
    if (last?.[1] === low) last[1] = high;
    else intervals.push([low, high]);
  });
  return intervals;
}
