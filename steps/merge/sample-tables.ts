// Writes a sample's tables side by side, a read at a time.
import type { Read } from '../lib/exchange/chunks/read.ts';
import type { SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import { REASONS, type Reason } from '../lib/exchange/results/labels.ts';
import type { SampleFiles } from '../lib/exchange/results/layout.ts';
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
import { TableWriter, type Cell } from '../lib/formats/tables/write.ts';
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

const orMissing = (text: string): string | undefined => text || undefined;

/** The strand of the contig that the RNA matches, and the 1-based places of its 3' and 5' ends. */
function rnaEnds(read: Read, isCdna: boolean): Cell[] {
  const strand = rnaStrand(read, isCdna);
  const [first, last] = [read.alignedStart + 1, read.alignedEnd];
  if (!strand) return [];
  return strand === '+' ? [strand, last, first] : [strand, first, last];
}

export class SampleTables {
  readonly #isCdna: boolean;
  readonly #findsTails: boolean;
  readonly #isPore: boolean;
  readonly #hasUmis: boolean;
  readonly #classes: TableWriter;
  readonly #residues: TableWriter;
  readonly #calls: TableWriter;
  readonly #details: TableWriter;
  readonly #tails?: TableWriter;

  constructor(files: SampleFiles, { library, tailSource, umis }: SplitSummary, route?: Route) {
    this.#hasUmis = umis !== undefined;
    this.#isPore = route === 'pore';
    const [ofCall, ofTail] = this.#isPore ? [PORE_CALL_COLUMNS, PORE_DETAIL_COLUMNS] : [[], []];
    this.#isCdna = library === 'cdna';
    this.#findsTails = tailSource === 'foxtail';
    const tailType = this.#isCdna ? ['tail_type'] : [];
    const orientation = this.#isCdna ? ORIENTATION_COLUMNS : [];
    this.#classes = new TableWriter(files.classes, [...CLASS_COLUMNS, ...tailType]);
    this.#residues = new TableWriter(files.residues, [...RESIDUE_COLUMNS, ...tailType]);
    this.#calls = new TableWriter(files.calls, [...CALL_COLUMNS, ...tailType, ...ofCall]);
    this.#details = new TableWriter(files.details, [
      ...DETAIL_COLUMNS,
      ...orientation,
      ...BODY_COLUMNS,
      ...ofTail,
      ...(umis ? [UMI_COLUMN] : []),
    ]);
    if (this.#findsTails) this.#tails = new TableWriter(files.tails, TAIL_COLUMNS);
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
    this.#writeTail(read);
  }

  commit(): void {
    for (const table of this.#tables()) table.commit();
  }

  discard(): void {
    for (const table of this.#tables()) table.discard();
  }

  #tables(): TableWriter[] {
    // read_classes.tsv marks a folder as a sample's, so it comes last.
    return [this.#tails ?? [], this.#details, this.#calls, this.#residues, this.#classes].flat();
  }

  #typed(read: Read, cells: Cell[]): Cell[] {
    if (this.#isCdna) cells.push(read.tailType || 'unidentified');
    return cells;
  }

  #writeCall(read: Read, call: Call): void {
    const { name, contig, tailLength, qcTag } = read;
    const { prediction, position, status } = call;
    const cells = this.#typed(read, [
      name,
      contig,
      prediction,
      ...call.probabilities.map((value) => roundToDecimals(value, PROBABILITY_DECIMALS)),
      call.start,
      call.signalStart,
      call.signalEnd,
      position,
      roundToDecimals(tailLength - position, 2),
      tailLength,
      status,
    ]);
    if (call.interval)
      cells.push(
        roundToDecimals(1 - call.probabilities[0]!, PROBABILITY_DECIMALS),
        ...call.interval,
      );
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
    this.#tails?.write([name, ...tail, tailVerdict || 'NOT_SEARCHED', orMissing(lengthSource)]);
  }
}
