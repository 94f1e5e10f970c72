// --until: when there is enough, and how long that will take.
import { InputError } from '../../lib/errors.ts';
import { wilsonInterval } from '../../lib/stats/shares.ts';
import { counted, grouped, percent } from '../../lib/wording.ts';
import type { GoalStatus, Share } from './page/status.ts';

/** Without a transcript, it counts all of a sample's reads. */
export type Goal = { transcript?: string } & ({ reads: number } | { width: number });

const GOAL = /^(?:(.+?)\s*=\s*)?(?:(\d+)(?:\s*reads)?|(\d*\.?\d+)\s*%)$/;

export function parseGoals(text: string | undefined): Goal[] {
  return (text?.split(',') ?? []).map((item) => {
    const [, transcript, reads, width] = GOAL.exec(item.trim()) ?? [];
    if (Number(reads) > 0) return { transcript, reads: Number(reads) };
    if (Number(width) > 0 && Number(width) < 100) return { transcript, width: Number(width) / 100 };
    throw new InputError(
      `--until has "${item}". Give analysed reads (5000, with no comma), a width of the interval ` +
        '(2%), or either for a transcript (ACTB=500).',
    );
  });
}

function widthOf(share: number, reads: number): number {
  const [low, high] = reads > 0 ? wilsonInterval(share * reads, reads) : [0, 1];
  return high - low;
}

/** If the share stays as it is. */
function readsForWidth(share: number, width: number): number {
  let [few, enough] = [0, 2 ** 50];
  while (enough - few > 1) {
    const middle = Math.floor((few + enough) / 2);
    if (widthOf(share, middle) <= width) enough = middle;
    else few = middle;
  }
  return enough;
}

/** `rate` is in analysed reads a second, of those that the goal counts. */
export function judge(
  goal: Goal,
  { analysed, decorated }: Share,
  rate: number | undefined,
): Omit<GoalStatus, 'sample'> {
  const share = decorated / Math.max(1, analysed);
  const needed = 'reads' in goal ? goal.reads : readsForWidth(share, goal.width);
  const [wanted, reached] =
    'reads' in goal
      ? [counted(goal.reads, 'analysed read'), grouped(analysed)]
      : [
          `an interval ${Number((100 * goal.width).toPrecision(6))}% wide`,
          percent(widthOf(share, analysed), 1),
        ];
  return {
    goal: goal.transcript ? `${goal.transcript}: ${wanted}` : wanted,
    reached,
    isMet: analysed >= needed,
    secondsLeft: rate ? Math.max(0, needed - analysed) / rate : undefined,
  };
}
