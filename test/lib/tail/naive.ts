// The method's steps as it states them, with no thought for speed.

const LEAD_IN =
  `14 18 13 2 9 17 21 10 4 19 13 21 24 25 26 4 18 26 24 27 24 8 28 2 7 25 6 9 8 29 18 3
  13 16 10 6 20 11 14 9 12 6 8 8 9 22 26 27 20 6 20 26 5 24 1 28 4 7 11 12 17 0 24 26 24 5 20 14 8
  14 25 27 15 19 29 5 10 7 21 21 6 15 16 21 17 16 1 3 12 4 21 18 24 19 21 24 13 24 22 2`
    .split(/\s+/)
    .map(Number);

export function naiveCommonest(values: number[]) {
  const count = (value: number) => values.filter((other) => other === value).length;
  return [...new Set(values)]
    .map((value) => ({ value, count: count(value) }))
    .sort((a, b) => b.count - a.count || a.value - b.value)
    .map(({ value }) => value);
}

export function naiveQuantile(values: number[], probability: number) {
  const sorted = values.toSorted((a, b) => a - b);
  const place = (sorted.length - 1) * probability;
  const below = sorted[Math.floor(place)];
  return below + (place % 1) * (sorted[Math.ceil(place)] - below);
}

export function naivePseudomoves(tail: number[]) {
  const commonest = naiveCommonest(tail);
  const filtered = LEAD_IN.map((slot) => (slot < 20 ? commonest[slot] : tail[slot - 20]));
  const moves = tail.map((value) => {
    const recent = filtered.slice(-101).filter((each) => each !== undefined);
    const mean = recent.reduce((sum, each) => sum + each, 0) / recent.length;
    const squares = recent.reduce((sum, each) => sum + (each - mean) ** 2, 0);
    const isOutside = Math.abs(value - mean) > 3.5 * Math.sqrt(squares / (recent.length - 1));
    filtered.push(isOutside ? filtered.at(-1)! : value);
    return isOutside ? Math.sign(value - mean) : 0;
  });
  moves.fill(0, 0, 5);
  return moves.map((move, index) =>
    move === 0 && moves[index - 1] === moves[index + 1] ? (moves[index + 1] ?? 0) : move,
  );
}
