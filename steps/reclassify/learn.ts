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

/** The shapes of each pile of calls. An empty rule keeps every call. */
export type Rule = Map<number, { calls: Shape; tails: Shape }>;

export function judgeBy(shapes: Rule): Verdict {
  return (call, read, transcript) => {
    const shape = shapes.get(pileOf(transcript, call));
    return !shape || isKept(call.position, read.length, shape.calls, shape.tails);
  };
}

export class RuleLearner {
  readonly #lengths: GroupedValues;
  readonly #positions = new Map<number, number[]>();

  /** `reads` has the most that each transcript will get. */
  constructor(reads: Uint32Array) {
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
    const shapes: Rule = new Map();
    const ofTails = new Map<number, Shape>();
    for (const [pile, values] of this.#positions) {
      if (values.length <= FEW_CALLS) continue;
      const transcript = Math.floor(pile / RESIDUES.length);
      const tails = ofTails.get(transcript) ?? shapeOf(this.#lengths.sorted(transcript));
      ofTails.set(transcript, tails);
      shapes.set(pile, { calls: shapeOf(new Float64Array(values).sort()), tails });
    }
    return shapes;
  }
}
