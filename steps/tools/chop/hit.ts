export interface Hit {
  primer: string;
  start: number;
  end: number;
  /** The least cutoff that admits it: the share of a perfect score that was lost, or an E-value. */
  loss: number;
}

export function inReadOrder(a: Hit, b: Hit): number {
  return a.start - b.start || a.end - b.end;
}
