// Windows for testing the built-in model: plainly shaped ones, and real ones.
import { readFileSync } from 'node:fs';
import { normal } from '../../steps/tools/simulate/draw.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { expectedFile } from '../support/needs.ts';

/** Steps of [points, level in noise deviations], which start near the middle of the window. */
// prettier-ignore
const SHAPES = {
  'a narrow dip that fades': { call: 'C', steps: [[7, -8], [4, -4], [4, -2]] },
  'a peak that undershoots': { call: 'G', steps: [[8, 8], [4, 3], [8, -2]] },
  'a dip that deepens and overshoots': { call: 'U', steps: [[8, -4], [7, -8], [6, 1]] },
  'noise alone': { call: 'A', steps: [] },
};

export const plainShapes = Object.entries(SHAPES).map(([name, { call, steps }]) => {
  const random = seededRandom(name);
  const levels = steps.flatMap(([points, level]) => new Array<number>(points).fill(level));
  const start = 50 - Math.floor(levels.length / 2);
  const windows = Float32Array.from({ length: 50 * 100 }, (_, index) =>
    Math.round(700 + 15 * ((levels[(index % 100) - start] ?? 0) + normal(random))),
  );
  return { name, call, windows };
});

/** A real window, with the published model's probabilities. */
export interface LabelledWindow {
  values: number[];
  probabilities: number[];
}

function readJsonLines<Line>(path: string): Line[] {
  const lines = readFileSync(expectedFile(path), 'utf8').trim().split('\n');
  return lines.map((line) => JSON.parse(line) as Line);
}

export function realWindows(): Record<'RNA002' | 'RNA004', LabelledWindow[]> {
  const reads = readJsonLines<{ windows: LabelledWindow[] }>('drs/stages.jsonl');
  return {
    RNA002: readJsonLines<LabelledWindow>('classifier/rna002_windows.jsonl'),
    RNA004: reads.flatMap((read) => read.windows),
  };
}
