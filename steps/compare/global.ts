// Changes that all transcripts share. The tests of single transcripts have them taken out.
import type { Comparison, GlobalChange } from '../lib/exchange/results/analysis.ts';
import type { CompareOptions } from '../lib/options/analysis.ts';
import { adjustPValues } from '../lib/stats/adjust.ts';
import type { Effect } from '../lib/stats/student.ts';
import { baseOfFindings, type ContrastPair } from './methods/method.ts';

/**
 * At low depth, a minority that changes one way cannot be told from the rest, and pulls the typical
 * transcript along by a few percent. Many transcripts would make that pull significant.
 */
const SMALLEST_RATIO = 1.05;

/** For each contrast. The p-values of all of them, rates and lengths, are adjusted together. */
export function globalChanges(
  contrasts: ContrastPair[],
  options: CompareOptions,
): Comparison['global'][] {
  const effects = contrasts.flatMap(({ composition, length }) => {
    const [rates, lengths] = [composition?.replicated, length.replicated];
    return [
      rates?.models.rates(baseOfFindings(options)).libraries.globalEffect(rates.column),
      lengths?.models.lengths().libraries.globalEffect(lengths.column),
    ];
  });
  const adjusted = adjustPValues(
    effects.map((effect) => effect?.p ?? NaN),
    options.adjust,
  );
  const changeAt = (place: number, logBase: number): GlobalChange | undefined => {
    const effect: Effect | undefined = effects[place];
    if (!effect) return undefined;
    const { estimate, low, high, p } = effect;
    const padj = adjusted[place]!;
    const ratios = { ratio: logBase ** estimate, low: logBase ** low, high: logBase ** high };
    const isLarge = logBase ** Math.abs(estimate) >= SMALLEST_RATIO;
    return { ...ratios, p, padj, significant: isLarge && padj < options.alpha };
  };
  return contrasts.map((_, at) => {
    const [rate, length] = [changeAt(2 * at, Math.E), changeAt(2 * at + 1, 2)];
    return (rate ?? length) && { rate, length };
  });
}
