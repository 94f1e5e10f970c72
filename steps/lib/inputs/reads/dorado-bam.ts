// Reads from Dorado's BAM, SAM, CRAM or FASTQ.
import { FLAGS, type AlignmentFile, type AlignmentRecord } from '../../formats/bam/record.ts';
import { newRead, READ_END_BASES, type Read } from '../../exchange/chunks/read.ts';
import { reverseComplement } from '../../primers/bases.ts';
import type { Library } from '../../exchange/sheet.ts';
import { samplesPerBaseOfMoves } from '../../tail/speed.ts';
import { libraryOfModel } from '../chemistry.ts';
import { barcodeNamer, describeHeader } from './dorado-header.ts';
import { addPlacement } from './placement.ts';
import { addSecondRange } from './second-range.ts';
import {
  countSkipped,
  hasBarcode,
  isDuplexName,
  type ReadRequest,
  type ReadSource,
  type ReadTally,
} from './source.ts';

/** Before 2.1.0, Dorado trimmed these samples from a DNA read and left them out of `sp`. */
const LOST_TRIM_SAMPLES = 10;

/** A BAM that names no version is taken for an old one. */
export function losesTrimOfSplitReads(version = ''): boolean {
  const [major = 0, minor = 0] = version.split('.').map(Number);
  return !(major > 2 || (major === 2 && minor >= 1));
}

function libraryOfModels(models: string[]): Library | undefined {
  const libraries = new Set(models.flatMap((model) => libraryOfModel(model) ?? []));
  return libraries.size === 1 ? [...libraries][0] : undefined;
}

export function skippedKind({ flags, tags, name }: AlignmentRecord): string | undefined {
  if (flags & FLAGS.secondary) return 'secondary';
  if (flags & FLAGS.supplementary) return 'supplementary';
  return tags.integer('dx') === 1 || isDuplexName(name) ? 'duplex' : undefined;
}

function addPrimerEvidence(read: Read, record: AlignmentRecord): void {
  const stored = record.sequence();
  // Copied, as a slice would keep the whole sequence alive.
  const [first = '', last = ''] = [
    stored.slice(0, READ_END_BASES),
    stored.slice(-READ_END_BASES),
  ].map((bases) => Buffer.from(bases, 'latin1').toString('latin1'));
  const isReversed = record.flags & FLAGS.reverse;
  read.head = isReversed ? reverseComplement(last) : first;
  read.rear = isReversed ? reverseComplement(first) : last;
  const strand = record.tags.character('TS');
  if (strand === '+' || strand === '-') read.statedStrand = strand;
  if (read.parentId) read.segmentEnd = read.segmentStart + (record.tags.integer('ns') ?? NaN);
}

function addUmi(read: Read, record: AlignmentRecord, { library, findUmi }: ReadRequest): void {
  const search = library === 'cdna' ? findUmi : undefined;
  read.umi = record.tags.text('RX') ?? search?.(record.sequence()) ?? '';
}

function addSpeedEvidence(read: Read, { tags, sequenceLength }: AlignmentRecord): void {
  read.segmentEnd = read.segmentStart + (tags.integer('ns') ?? NaN);
  read.baseCount = sequenceLength;
  const moves = tags.integers('mv');
  if (moves) {
    read.samplesPerBase = samplesPerBaseOfMoves(moves[0]!, Uint8Array.from(moves).subarray(1));
  }
}

/** One shape for every file, so that V8 keeps the code that it has compiled. */
interface Reading extends Omit<ReadRequest, 'reference'> {
  lostTrim: number;
  barcodesOf: (record: AlignmentRecord) => string[];
}

function toRead(record: AlignmentRecord, request: Reading): Read {
  const read = newRead(record.name);
  const { tags, flags } = record;
  if (!(flags & FLAGS.unmapped)) {
    read.qcTag = String(record.mapq);
    addPlacement(read, record);
  }

  read.parentId = tags.text('pi') ?? '';
  read.segmentStart = read.parentId ? (tags.integer('sp') ?? NaN) + request.lostTrim : 0;
  read.tailLength = tags.integer('pt') ?? NaN;
  const range = tags.integers('pa');
  if (range && range.length >= 3) {
    // -1 means "not found", and a start of 0 covers the adapter: a shift must hide neither.
    const shift = range[1]! > 0 ? read.segmentStart || 0 : 0;
    read.anchor = range[0]! < 0 ? NaN : range[0]! + shift;
    read.tailStart = range[1]! + shift;
    read.tailEnd = range[2]! + shift;
    if (range[3]! >= 0) addSecondRange(read, range[3]! + shift, range[4]! + shift);
  }

  if (request.library === 'cdna') addPrimerEvidence(read, record);
  if (request.library === 'cdna' || request.findUmi) addUmi(read, record, request);
  if (request.findTails) addSpeedEvidence(read, record);
  return read;
}

function toReads(records: AlignmentRecord[], reading: Reading, tally: ReadTally): Read[] {
  const { barcode, barcodesOf } = reading;
  const reads: Read[] = [];
  for (const record of records) {
    const kind = skippedKind(record);
    if (kind === 'duplex') tally.duplexes?.add(record.name);
    if (kind) countSkipped(tally, kind);
    else if (!barcode || hasBarcode(barcode, barcodesOf(record), tally)) {
      reads.push(toRead(record, reading));
      if (tally.duplexes && record.tags.integer('dx') === -1) tally.duplexes.strands++;
    }
  }
  return reads;
}

/** For SAM that lost its header, where only the records can tell. */
async function holdsMappedRecord(file: AlignmentFile): Promise<boolean> {
  for await (const records of file.records()) {
    if (records.some(({ flags }) => !(flags & FLAGS.unmapped))) return true;
  }
  return false;
}

async function firstRecord(file: AlignmentFile): Promise<AlignmentRecord | undefined> {
  for await (const [first] of file.records()) if (first) return first;
  return undefined;
}

export async function doradoBamSource(path: string, file: AlignmentFile): Promise<ReadSource> {
  const hasGroups = /^@RG\t/m.test(file.header);
  const facts = describeHeader(file.header, hasGroups ? undefined : await firstRecord(file));
  const { basecallModels, doradoVersions } = facts;
  const barcodesOf = barcodeNamer(file.header);
  const mayBeHeadless = file.header === '' && !file.isFastq;

  async function* reads(request: ReadRequest, tally: ReadTally): AsyncGenerator<Read[]> {
    const { library, findTails, barcode, findUmi } = request;
    const lostTrim =
      library === 'cdna' && losesTrimOfSplitReads(doradoVersions[0]) ? LOST_TRIM_SAMPLES : 0;
    const reading = { library, findTails, barcode, findUmi, lostTrim, barcodesOf };
    // Direct RNA needs no bases, so its CRAM needs no reference.
    const reference = library === 'cdna' ? request.reference : undefined;
    for await (const records of file.records(reference)) yield toReads(records, reading, tally);
  }

  return {
    path,
    tailSource: 'dorado',
    aligned: file.hasContigs || (mayBeHeadless && (await holdsMappedRecord(file))),
    library: libraryOfModels(basecallModels),
    ...facts,
    alignments: file,
    ...(file.isFastq && { history: { form: 'fastq' } }),
    reads,
  };
}
