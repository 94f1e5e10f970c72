// One read on its way through the stages. Text is "" and a number NaN where there is no value.
import type { PoreName } from '../../pore/parameters.ts';
import type { Reason, TailType } from '../results/labels.ts';

export interface Read {
  name: string;
  /** Set as soon as a stage finds that the read cannot be analysed. */
  reason: Reason | '';

  contig: string;
  /** MAPQ, or the tail caller's verdict. */
  qcTag: string;
  alignedStrand: '+' | '-' | '';
  /** On the contig, from 0, end exclusive. */
  alignedStart: number;
  alignedEnd: number;
  /** Such as "201-899,1001-1500", from 1, ends inclusive; UNKNOWN_INTRONS if only a summary tells. */
  introns: string;
  /**
   * The contig of another molecule that is fused to the start or to the end of this one, as it was
   * sequenced; "*" if only a summary tells.
   */
  fusedBefore: string;
  fusedAfter: string;

  /** The id in the signal file, if it is not `name`: the parent of a split read. */
  parentId: string;
  /** An index into the chunk's signal files, and the read's row in that file. */
  signalFile: number;
  signalRow: number;
  endReason: string;
  decision: string;

  /** In nucleotides. */
  tailLength: number;
  /** These three index the whole signal of the read in the file, from 0, end exclusive. */
  tailStart: number;
  tailEnd: number;
  anchor: number;
  /** The other range of a tail in two pieces. */
  secondStart: number;
  secondEnd: number;
  /** How many windows extract cut. */
  windowCount: number;
  /** 1 if the plateau goes on past `tailEnd`, else 0. */
  plateauGoesOn: number;

  // From the pore caller, which also puts its own length in `tailLength`.
  pore: PoreName | '';
  poreStart: number;
  poreEnd: number;
  givenLength: number;
  /** Its possible residues, as JSON. Few reads have any. */
  candidates: string;

  // For designed tails, whose borders and length become those of the whole tail.
  reportedLength: number;
  /** A TailStructure, as JSON. */
  structure: string;
  /** Without a design: 1 if it is to be searched for an Interruption, and any found, as "30,10,70". */
  isProbed: number;
  interruption: string;

  // For cDNA only.
  /** The first and last bases, as sequenced. */
  head: string;
  rear: string;
  /** From Dorado's TS tag or the tail caller's table: "+" is poly(A). */
  statedStrand: '+' | '-' | '';
  tailType: TailType | '';
  orientationEvidence: string;
  forwardDistance: number;
  reverseDistance: number;
  /** 1 or 0. */
  layoutAgrees: number;
  /** Kept only with --umi. */
  umi: string;

  // For the tail finder; orient also uses the segment.
  /** The part of the signal that is this read: all of it, unless the read was split. */
  segmentStart: number;
  segmentEnd: number;
  baseCount: number;
  /** From the read's move table. */
  samplesPerBase: number;
  lengthSource: string;
  tailVerdict: string;
}

export const UNKNOWN_INTRONS = 'unknown';

/** How many bases `head` and `rear` hold at most: the span that Dorado searches for primers. */
export const READ_END_BASES = 150;

export function newRead(name: string): Read {
  return {
    name,
    reason: '',
    contig: '*',
    qcTag: '0',
    alignedStrand: '',
    alignedStart: NaN,
    alignedEnd: NaN,
    introns: '',
    fusedBefore: '',
    fusedAfter: '',
    parentId: '',
    signalFile: NaN,
    signalRow: NaN,
    endReason: '',
    decision: '',
    tailLength: NaN,
    tailStart: NaN,
    tailEnd: NaN,
    anchor: NaN,
    secondStart: NaN,
    secondEnd: NaN,
    windowCount: 0,
    plateauGoesOn: NaN,
    pore: '',
    poreStart: NaN,
    poreEnd: NaN,
    givenLength: NaN,
    candidates: '',
    reportedLength: NaN,
    structure: '',
    isProbed: NaN,
    interruption: '',
    head: '',
    rear: '',
    statedStrand: '',
    tailType: '',
    orientationEvidence: '',
    forwardDistance: NaN,
    reverseDistance: NaN,
    layoutAgrees: NaN,
    umi: '',
    segmentStart: NaN,
    segmentEnd: NaN,
    baseCount: NaN,
    samplesPerBase: NaN,
    lengthSource: '',
    tailVerdict: '',
  };
}

// V8 gives each field that has only ever held numbers its own box on the heap, 15 to a read. Once
// a field has held something else, it keeps whole numbers in place and shares one NaN.
const prototypeRead: Partial<Read> = newRead('');
for (const field of Object.keys(prototypeRead)) prototypeRead[field as keyof Read] = undefined;
