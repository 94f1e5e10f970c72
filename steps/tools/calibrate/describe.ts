// A calibration in words, for the terminal.
import betainc from '@stdlib/math-base-special-betainc';
import { CLASSES } from '../../lib/exchange/results/labels.ts';
import { counted, grouped, percent } from '../../lib/wording.ts';
import type { Score } from './score.ts';
import { withInterval, type Result } from './tables.ts';

const ALPHA = 0.05;
const CELL_WIDTH = 9;

function matrixOf({ confusion }: Score): string[] {
  const line = (label: string, cells: string[]): string =>
    `  ${label.padEnd(8)}${cells.map((cell) => cell.padStart(CELL_WIDTH)).join('')}`;
  const rows = CLASSES.filter((known) => Object.values(confusion[known]).some(Boolean));
  return [
    line('called', ['nothing', ...CLASSES.slice(1)]),
    ...rows.map((known) =>
      line(known === 'A' ? 'pure A' : known, Object.values(confusion[known]).map(grouped)),
    ),
  ];
}

function falseCallsOf(score: Score): string {
  const [calls, length] = [score.total(true, 'calls'), score.total(true, 'nucleotides')];
  if (length === 0) return 'False calls were not measured: no tail of pure A was analysed.';
  const [rate, low, high] = withInterval(calls, length, 1000).map((value) =>
    Number(value.toPrecision(2)),
  );
  return `False calls: ${rate} per 1,000 nt of pure A (95% interval ${low} to ${high}).`;
}

export function describeResult({ caller, reads, score }: Result): string[] {
  const [right, tails] = [score.total(false, 'right'), score.total(false, 'analysed')];
  const error = score.calibrationError;
  const sentences = [
    falseCallsOf(score),
    tails > 0 &&
      `Wholly right: ${percent(right, tails)} of ${counted(tails, 'tail')} with residues.`,
    error >= 0 &&
      `Its probabilities are ${error.toFixed(2)} from the share of right calls, on average.`,
  ];
  return [
    '',
    `${caller}, on ${reads === 'all' ? 'all reads' : 'the reads left out of the fit'}:`,
    ...matrixOf(score),
    ...sentences.flatMap((sentence) => (sentence ? [`  ${sentence}`] : [])),
  ];
}

/** A sign test on the held-out tails that only one of the two callers gets right. */
export function describeFit(gained: number, lost: number): string {
  const [fewer, more] = [Math.min(gained, lost), Math.max(gained, lost)];
  const p = more === 0 ? 1 : Math.min(1, 2 * betainc(0.5, more, fewer + 1));
  const verdict =
    p >= ALPHA
      ? 'makes no clear difference'
      : gained > lost
        ? 'is better'
        : 'gets more tails wrong';
  return (
    `The fitted model ${verdict}: of the reads left out of the fit, it mends ` +
    `${counted(gained, 'tail')} that --model pore gets wrong and spoils ${grouped(lost)} ` +
    `(sign test, p = ${p.toPrecision(2)}).`
  );
}
