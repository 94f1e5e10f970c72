// The columns of a sample's tables, and each read's rows in them.
import { mostSegments } from '../lib/design/design.ts';
import type { Read } from '../lib/exchange/chunks/read.ts';
import type { SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import { REASONS, type Reason } from '../lib/exchange/results/labels.ts';
import {
  BODY_COLUMNS,
  CALL_COLUMNS,
  CLASS_COLUMNS,
  DETAIL_COLUMNS,
  ORIENTATION_COLUMNS,
  PORE_CALL_COLUMNS,
  PORE_DETAIL_COLUMNS,
  RESIDUE_COLUMNS,
  TAIL_COLUMNS,
  UMI_COLUMN,
  type Route,
} from '../lib/exchange/results/sample.ts';
import { segmentColumns } from '../lib/exchange/results/segments.ts';
import type { Cell, RowWriter } from '../lib/formats/tables/rows.ts';
import { blockWriter, type TableBlock } from '../lib/formats/tables/write.ts';
import { roundToDecimals } from '../lib/tail/rounding.ts';
import type { Call } from './calls.ts';
import { rnaStrand } from './ownership.ts';

export interface LabelledRead {
  read: Read;
  reason: Reason;
  calls: Call[];
  /** The name of the signal file, for a read that was in a chunk. */
  signalFile?: string;
}

export const PROBABILITY_DECIMALS = 4;

const rounded = (probability: number): number => roundToDecimals(probability, PROBABILITY_DECIMALS);
const orMissing = (text: string): string | undefined => text || undefined;

/** The strand of the contig that the RNA matches, and the 1-based places of its 3' and 5' ends. */
function rnaEnds(read: Read, isCdna: boolean): Cell[] {
  const strand = rnaStrand(read, isCdna);
  const [first, last] = [read.alignedStart + 1, read.alignedEnd];
  if (!strand) return [];
  return strand === '+' ? [strand, last, first] : [strand, first, last];
}

export type TableName = 'segments' | 'tails' | 'details' | 'calls' | 'residues' | 'classes';

/** The tables that a sample has, and their columns, in the order in which they get their names. */
export function tablesOf(split: SplitSummary, route?: Route): Map<TableName, string[]> {
  const { library, tailSource, umis, tailDesigns } = split;
  const [ofCall, ofTail] = route === 'pore' ? [PORE_CALL_COLUMNS, PORE_DETAIL_COLUMNS] : [[], []];
  const [tailType, orientation] =
    library === 'cdna' ? [['tail_type'], ORIENTATION_COLUMNS] : [[], []];
  const umi = umis ? [UMI_COLUMN] : [];
  const tables = new Map<TableName, string[]>();
  if (tailDesigns) tables.set('segments', segmentColumns(mostSegments(tailDesigns)));
  if (tailSource === 'foxtail') tables.set('tails', [...TAIL_COLUMNS]);
  tables.set('details', [...DETAIL_COLUMNS, ...orientation, ...BODY_COLUMNS, ...ofTail, ...umi]);
  tables.set('calls', [...CALL_COLUMNS, ...tailType, ...ofCall]);
  tables.set('residues', [...RESIDUE_COLUMNS, ...tailType]);
  // read_classes.tsv marks a folder as a sample's, so it comes last.
  return tables.set('classes', [...CLASS_COLUMNS, ...tailType]);
}

export class SampleRows {
  /** Its rows are the design's to write. */
  readonly segments: RowWriter;
  readonly #isCdna: boolean;
  readonly #findsTails: boolean;
  readonly #isPore: boolean;
  readonly #hasUmis: boolean;
  readonly #classes: RowWriter;
  readonly #residues: RowWriter;
  readonly #calls: RowWriter;
  readonly #details: RowWriter;
  readonly #tails: RowWriter;

  constructor(
    { library, tailSource, umis }: SplitSummary,
    route: Route | undefined,
    give: (block: TableBlock<TableName>) => void,
  ) {
    this.#hasUmis = umis !== undefined;
    this.#isPore = route === 'pore';
    this.#isCdna = library === 'cdna';
    this.#findsTails = tailSource === 'foxtail';
    this.segments = blockWriter('segments', give);
    this.#classes = blockWriter('classes', give);
    this.#residues = blockWriter('residues', give);
    this.#calls = blockWriter('calls', give);
    this.#details = blockWriter('details', give);
    this.#tails = blockWriter('tails', give);
  }

  write(labelled: LabelledRead): void {
    const { read, reason, calls } = labelled;
    const label = REASONS[reason];
    const { name, contig, tailLength, qcTag } = read;
    this.#classes.write(
      this.#typed(read, [name, contig, tailLength, qcTag, label.class, label.comment]),
    );
    for (const call of calls) this.#writeCall(read, call);
    this.#writeDetails(labelled);
    if (this.#findsTails) this.#writeTail(read);
  }

  flush(): void {
    const ofReads = [this.#classes, this.#details, this.#tails, this.segments];
    for (const table of [...ofReads, this.#calls, this.#residues]) table.flush();
  }

  #typed(read: Read, cells: Cell[]): Cell[] {
    if (this.#isCdna) cells.push(read.tailType || 'unidentified');
    return cells;
  }

  #writeCall(read: Read, call: Call): void {
    const { name, contig, tailLength, qcTag } = read;
    const { prediction, probabilities, position, status } = call;
    const cells = this.#typed(read, [
      name,
      contig,
      prediction,
      rounded(probabilities[0]!),
      rounded(probabilities[1]!),
      rounded(probabilities[2]!),
      rounded(probabilities[3]!),
      call.start,
      call.signalStart,
      call.signalEnd,
      position,
      roundToDecimals(tailLength - position, 2),
      tailLength,
      status,
    ]);
    if (call.interval) cells.push(rounded(1 - probabilities[0]!), ...call.interval);
    this.#calls.write(cells);
    if (status !== 'kept' && status !== 'terminal_warning') return;
    const residue = status === 'kept' ? prediction : `${prediction}-WARN`;
    this.#residues.write(this.#typed(read, [name, contig, residue, position, tailLength, qcTag]));
  }

  #writeDetails({ read, reason, signalFile }: LabelledRead): void {
    // Coordinates that count from an unknown offset, or that the finder replaced, place nothing.
    const isPlaced =
      read.tailStart >= 0 &&
      !(read.parentId && Number.isNaN(read.segmentStart)) &&
      (!this.#findsTails || read.tailVerdict !== '');
    const [strand, threePrime, fivePrime] = rnaEnds(read, this.#isCdna);
    const cells: Cell[] = [
      read.name,
      reason,
      read.parentId || read.name,
      signalFile,
      isPlaced ? read.tailStart : NaN,
      isPlaced ? read.tailEnd : NaN,
      orMissing(read.endReason),
      orMissing(read.decision),
      strand,
      threePrime,
    ];
    if (this.#isCdna) {
      cells.push(
        read.tailType || 'unidentified',
        orMissing(read.orientationEvidence),
        read.forwardDistance,
        read.reverseDistance,
        Number.isNaN(read.layoutAgrees) ? undefined : read.layoutAgrees === 1,
      );
    }
    cells.push(fivePrime, orMissing(read.introns));
    if (this.#isPore) {
      const lengths = read.pore ? [read.givenLength, read.tailLength] : [read.tailLength, NaN];
      cells.push(lengths[0], read.poreStart, read.poreEnd, lengths[1], orMissing(read.pore));
    }
    if (this.#hasUmis) cells.push(orMissing(read.umi));
    this.#details.write(cells);
  }

  #writeTail(read: Read): void {
    const { name, tailStart, tailEnd, lengthSource, tailVerdict } = read;
    const tailLength = read.pore ? read.givenLength : read.tailLength;
    const tail = lengthSource ? [tailStart, tailEnd, tailLength] : [NaN, NaN, NaN];
    this.#tails.write([name, ...tail, tailVerdict || 'NOT_SEARCHED', orMissing(lengthSource)]);
  }
}
