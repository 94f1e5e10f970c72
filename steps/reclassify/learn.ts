// Learns the shape of each transcript's calls and tails, from one sample or from all together.
import type { Call } from '../lib/exchange/annotated/calls.ts';
import type { ClassifiedRead } from '../lib/exchange/annotated/reads.ts';
import { RESIDUES } from '../lib/exchange/results/labels.ts';
import { GroupedValues } from '../lib/stats/grouped.ts';
import { FEW_CALLS, isKept, shapeOf, type Shape } from './rule.ts';

type Tail = Pick<ClassifiedRead, 'length' | 'calls'>;

/** Whether a call is kept. It knows nothing of the read's sample. */
export type Verdict = (call: Call, read: Tail, transcript: number) => boolean;

const pileOf = (transcript: number, call: Call): number =>
  transcript * RESIDUES.length + call.residue;

/**
 * For each pile of calls, the low and the mode of the calls and then of the tails. Numbers alone
 * reach another thread quickly. A pile with NaN keeps every call.
 */
export type Rule = Float64Array;

const RULE_WIDTH = 4;

export function judgeBy(rule: Rule): Verdict {
  const shapeAt = (at: number): Shape => ({ low: rule[at]!, mode: rule[at + 1]! });
  return (call, read, transcript) => {
    const at = RULE_WIDTH * pileOf(transcript, call);
    if (Number.isNaN(rule[at])) return true;
    return isKept(call.position, read.length, shapeAt(at), shapeAt(at + 2));
  };
}

export class RuleLearner {
  readonly #piles: number;
  readonly #lengths: GroupedValues;
  readonly #positions = new Map<number, number[]>();

  /** `reads` has the most that each transcript will get. */
  constructor(reads: Uint32Array) {
    this.#piles = reads.length * RESIDUES.length;
    this.#lengths = new GroupedValues(reads);
  }

  add(read: Tail, transcript: number): void {
    if (!Number.isNaN(read.length)) this.#lengths.add(transcript, read.length);
    for (const call of read.calls) {
      const pile = this.#positions.get(pileOf(transcript, call));
      if (pile) pile.push(call.position);
      else this.#positions.set(pileOf(transcript, call), [call.position]);
    }
  }

  verdict(): Verdict {
    return judgeBy(this.rule());
  }

  rule(): Rule {
    const rule = new Float64Array(RULE_WIDTH * this.#piles).fill(NaN);
    const ofTails = new Map<number, Shape>();
    for (const [pile, values] of this.#positions) {
      if (values.length <= FEW_CALLS) continue;
      const transcript = Math.floor(pile / RESIDUES.length);
      const tails = ofTails.get(transcript) ?? shapeOf(this.#lengths.sorted(transcript));
      ofTails.set(transcript, tails);
      const calls = shapeOf(new Float64Array(values).sort());
      rule.set([calls.low, calls.mode, tails.low, tails.mode], RULE_WIDTH * pile);
    }
    return rule;
  }
}
