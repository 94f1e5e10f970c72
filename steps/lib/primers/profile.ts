// A profile hidden Markov model of a primer, scored as in HMMER 3 (Eddy 2008).

/** Probabilities of going from a match, insertion or deletion to the next. */
export type Moves = Record<'mm' | 'mi' | 'md' | 'im' | 'ii' | 'dm' | 'dd', number>;

export interface ProfileNode {
  /** The probabilities of A, C, G and T. */
  bases: number[];
  moves: Moves;
}

export interface Model {
  name: string;
  /** The moves into the first node. */
  start: Moves;
  nodes: ProfileNode[];
  /** The most bases that a match is expected to span. */
  window: number;
}

/** Chance scores above `tau` bits fall off exponentially, at the rate `lambda`. */
export interface Profile extends Model {
  tau: number;
  lambda: number;
}

/**
 * The probability that a local alignment begins at each node. All stretches of the model are
 * equally likely, save that a node counts less the more often it is deleted.
 */
export function localEntries({ start, nodes }: Model): number[] {
  let used = start.mm + start.mi;
  const uses = nodes.map(({ moves }) => {
    const here = used;
    used = here * (moves.mm + moves.mi) + (1 - here) * moves.dm;
    return here;
  });
  const total = uses.reduce((sum, use, index) => sum + use * (nodes.length - index), 0);
  return uses.map((use) => use / total);
}

/** The bits that it costs to place an alignment of `aligned` bases somewhere in a window. */
export function placementBits(window: number, aligned: number): number {
  const flanks = (2 / (window + 2)) ** 2 * (window / (window + 2)) ** Math.max(0, window - aligned);
  const background = (window / (window + 1)) ** window / (window + 1);
  return Math.log2(background / flanks);
}

/** How many matches of this score chance would give in a search of so many bases. */
export function eValueOf({ tau, lambda, window }: Profile, bits: number, bases: number): number {
  return (Math.exp(-lambda * Math.max(0, bits - tau)) * bases) / window;
}

/** The least score that has this E-value. */
export function bitsFor({ tau, lambda, window }: Profile, eValue: number, bases: number): number {
  const chance = (eValue * window) / bases;
  return chance >= 1 ? -Infinity : tau - Math.log(chance) / lambda;
}
