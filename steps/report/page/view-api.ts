// What the read browser and its server say to each other. Free of Node imports.
import type { Residue, TailType } from '../../lib/exchange/results/labels.ts';
import type { FittedStep, Route } from '../../lib/exchange/results/sample.ts';
import type { PoreName } from '../../lib/pore/parameters.ts';
import type { Call, Example, Span } from './data.ts';

export const READS_ON_PAGE = 10;

/** As the comparison counts a read, so after any reclassification. */
export const FINAL_CLASSES = ['unclassified', 'blank', 'decorated'] as const;
export type FinalClass = (typeof FINAL_CLASSES)[number];

export interface ReadFilter {
  /** An index, in sheet order. */
  sample?: number;
  /** An id, a symbol or a contig, in any letter case. */
  transcript?: string;
  class?: FinalClass;
  base?: Residue;
  /** The least probability of a call that was kept: of `base`, if that is given. */
  probability?: number;
  /** A read id. It overrides the rest. */
  id?: string;
}

export interface ReadRecord {
  readname: string;
  sample: string;
  contig: string;
  polyaLength: number | null;
  /** An exact reason, or a finished table's code. */
  reason: string;
  route: Route;
  tailType?: TailType;
  endReason?: string;
  /** The read that holds the signal: the parent, for a split read. */
  signalReadId: string;
  signalFile?: string;
  tail?: Span;
  /** If the pore caller set `tail`: the borders that it was given, and its table of levels. */
  givenTail?: Span;
  pore?: PoreName;
  /** Every candidate window. One from finished tables has no place in the signal. */
  calls: (Call & { span?: Span; windowStart?: number })[];
}

export interface ListedRead extends ReadRecord {
  /** With `row`, the read's address. */
  sampleIndex: number;
  row: number;
  transcript: string;
  class: FinalClass;
}

export interface ReadPage {
  total: number;
  reads: ListedRead[];
}

export interface ReadSignal {
  raw: ArrayLike<number>;
  /** Picoamperes are (raw + offset) * scale. */
  offset: number;
  scale: number;
  sampleRate: number;
  /** The pore caller's, in picoamperes. */
  path?: FittedStep[];
}

export interface SignalReply {
  signal: ReadSignal;
  /** The tail as the model got it, if it has windows. */
  prepared?: Example;
}
