// Chooses the probability from which the pore caller calls a residue.
import { LEAST_PROBABILITY } from '../../lib/pore/arrivals.ts';
import { DEFAULT_PARAMETERS } from '../../lib/pore/parameters.ts';
import { counted } from '../../lib/wording.ts';
import type { Observation } from './observations.ts';
import { isRight } from './score.ts';

const THRESHOLDS = Array.from({ length: 100 }, (_, step) => step / 100).filter(
  (threshold) => threshold >= LEAST_PROBABILITY,
);
/** The share of natural tails that is pure A, whatever the standards' mix. */
const PURE_SHARE = 0.8;
/** Moving the threshold by a tenth must put a thousandth more of such tails right. */
const COST_OF_MOVING = 0.01;
const FEWEST_TAILS = 25;

/** Takes the reads of the fit, called at the lowest threshold, and counts what each threshold would give. */
export class ThresholdFit {
  readonly #tails = { pure: 0, decorated: 0 };
  readonly #counts = THRESHOLDS.map((threshold) => ({
    threshold,
    pure: 0,
    decorated: 0,
    falseCalls: 0,
  }));
  #pureLength = 0;

  add({ standard, calls, length }: Observation): void {
    const { residues } = standard!;
    const kind = residues.length === 0 ? 'pure' : 'decorated';
    this.#tails[kind]++;
    if (kind === 'pure') this.#pureLength += length;
    if (kind === 'pure' && calls.length === 0) return;
    for (const counts of this.#counts) {
      const kept = calls.filter(({ exists }) => exists >= counts.threshold);
      if (!isRight(residues, kept)) counts[kind]++;
      if (kind === 'pure') counts.falseCalls += kept.length;
    }
  }

  choose(maxFalseCalls: number | undefined): { threshold: number; note: string } {
    const usual = DEFAULT_PARAMETERS.threshold;
    const { pure, decorated } = this.#tails;
    if (pure < FEWEST_TAILS || (maxFalseCalls === undefined && decorated < FEWEST_TAILS)) {
      const had = `${counted(pure, 'tail')} of pure A and ${decorated} with residues`;
      return {
        threshold: usual,
        note: `The threshold stays ${usual}: the fit had ${had}, and needs ${FEWEST_TAILS} of each.`,
      };
    }
    if (maxFalseCalls !== undefined) return this.#lowestWithin(maxFalseCalls);
    const losses = this.#counts.map(
      (wrong) =>
        (PURE_SHARE * wrong.pure) / pure +
        ((1 - PURE_SHARE) * wrong.decorated) / decorated +
        COST_OF_MOVING * Math.abs(wrong.threshold - usual),
    );
    const threshold = THRESHOLDS[losses.indexOf(Math.min(...losses))]!;
    return {
      threshold,
      note: `The threshold is ${threshold}, at which the fewest tails are wrong.`,
    };
  }

  #lowestWithin(most: number): { threshold: number; note: string } {
    const within = this.#counts.find(
      ({ falseCalls }) => 1000 * falseCalls <= most * this.#pureLength,
    );
    const threshold = within?.threshold ?? THRESHOLDS.at(-1)!;
    const aim = `at most ${most} false calls per 1,000 nt`;
    const note = within
      ? `The threshold is ${threshold}, the lowest with ${aim} in the reads of the fit.`
      : `No threshold gives ${aim}, so it is the highest, ${threshold}.`;
    return { threshold, note };
  }
}
