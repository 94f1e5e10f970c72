// The sliding route written out plainly in double precision, sharing no code with the stages.
import type { ExcursionClasses } from '../support/models.ts';

export interface Tail {
  start: number;
  end: number;
  length: number;
  type: string;
}

function median(values: number[]) {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return (sorted[Math.floor(middle)] + sorted[Math.ceil(middle)]) / 2;
}

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);

/** What `excursionNetwork` computes. Row i of its field adds up to x_i sum(q) + q_i sum(x). */
function classify(x: number[], { up, down }: ExcursionClasses) {
  const q = x.map((value) => Math.sqrt(1 - value * value));
  const [sumX, sumQ] = [sum(x), sum(q)];
  const rows = x.map((_, i) => (x[i] * sumQ + q[i] * sumX) * (50 - Math.abs(i - 49.5)));
  const rise = (30 * sum(rows)) / 250_000;
  const odds = [...'ACGU'].map((base) =>
    Math.exp(base === 'A' ? 5 : base === up ? rise : base === down ? -rise : 0),
  );
  return odds.map((value) => value / sum(odds));
}

export function naiveSlidingCalls(signal: number[], tail: Tail, classes: ExcursionClasses) {
  const { start, end, length } = tail;
  const isPolyA = tail.type === 'polyA';
  const plateau = signal.slice(start, end);
  const steps = plateau.slice(1).map((value, index) => value - plateau[index]);
  const [level, usualStep] = [median(plateau), median(steps)];
  const noise = (1.4826 * median(steps.map((step) => Math.abs(step - usualStep)))) / Math.sqrt(2);

  const windows = [];
  for (let centre = start - 50; centre <= end + 50; centre += 25) {
    if (centre - 50 < 0 || centre + 50 > signal.length) continue;
    const values = signal.slice(centre - 50, centre + 50);
    const p = classify(
      values.map((value) => Math.tanh((value - level) / (noise || 1) / 8)),
      classes,
    );
    const isNearEnd = centre <= start + 100 || centre >= end - 100;
    const threshold = isPolyA ? (isNearEnd ? 0.98 : 0.95) : isNearEnd ? 0.7 : 0.8;
    windows.push({ centre, p, isOver: 1 - p[0] > threshold });
  }

  const flags = windows.map(({ isOver }) => Number(isOver)).join('');
  return [...flags.matchAll(/11+/g)].flatMap((match) => {
    const run = windows.slice(match.index, match.index + match[0].length);
    const { centre } = run.toSorted((a, b) => a.p[0] - b.p[0])[0];
    if (centre < start || centre > end) return [];
    const totals = [1, 2, 3].map((index) => sum(run.map(({ p }) => p[index])));
    const from3p = ((isPolyA ? end - centre : centre - start) * length) / (end - start);
    return { base: 'CGU'[totals.indexOf(Math.max(...totals))], centre, from3p };
  });
}
