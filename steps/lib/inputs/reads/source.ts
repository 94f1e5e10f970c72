// Every kind of --reads file, behind one interface.
import type { Read } from '../../exchange/chunks/read.ts';
import type { TailSource } from '../../exchange/chunks/reads-file.ts';
import type { Provenance } from '../../exchange/results/sample.ts';
import type { CramReference } from '../../formats/cram/reference.ts';
import type { AlignmentFile } from '../../formats/bam/record.ts';
import type { Library } from '../../exchange/sheet.ts';

/** What a sample needs of its reads. What it does not need is not decoded. */
export interface ReadRequest {
  library: Library;
  findTails: boolean;
  barcode?: string;
  reference?: CramReference;
  /** With --umi: gives the UMI in a read's bases, or "". */
  findUmi?: (sequence: string) => string;
}

export interface DuplexTally {
  /** Takes the name of a duplex record. */
  add(name: string): void;
  /** Reads that are marked as one strand of a duplex. */
  strands: number;
}

/** What a pass over the files met, besides the reads that it gave. */
export interface ReadTally {
  /** Records that are not reads of this sample, by kind. */
  skipped: Map<string, number>;
  otherBarcodes: Set<string>;
  /** Those that the reads themselves name. */
  flowCells: Set<string>;
  duplexes?: DuplexTally;
}

export interface ReadSource {
  path: string;
  tailSource: TailSource;
  /** Undefined where the file does not show whether an aligner was run. */
  aligned?: boolean;
  /** Where the kind of file or its basecall model tells. */
  library?: Library;
  /** Weaker evidence: how fast the first reads went through the pore. */
  libraryByPace?: Library;
  basecallModels: string[];
  doradoVersions: string[];
  recorded?: Partial<Pick<Provenance, 'flowCells' | 'runDates' | 'kits'>>;
  /** For a file of tagged records: what can explain a missing tag. */
  history?: { form: 'alignments' | 'fastq'; askedForTails?: boolean };
  /** The file itself, where it is one of alignments. */
  alignments?: AlignmentFile;
  /**
   * The primary and unmapped reads, in batches. A split read has its `parentId`, and coordinates
   * in the parent's signal; if the file cannot place it there, its `segmentStart` is NaN.
   */
  reads(request: ReadRequest, tally: ReadTally): AsyncGenerator<Read[]>;
}

export function countSkipped({ skipped }: ReadTally, kind: string): void {
  skipped.set(kind, (skipped.get(kind) ?? 0) + 1);
}

/** Dorado writes a barcode with its kit, as in SQK-PCB114-24_barcode01; a sheet need not. */
export function hasBarcode(wanted: string, names: string[], tally: ReadTally): boolean {
  const key = wanted.toLowerCase();
  const matches = (name: string): boolean =>
    name.toLowerCase() === key || (key.startsWith('barcode') && name.endsWith(`_${key}`));
  if (names.some(matches)) return true;
  countSkipped(tally, 'other_barcode');
  if (tally.otherBarcodes.size < 100) {
    const [first, ...others] = new Set(names.filter(Boolean));
    const aliases = others.filter((name) => !first!.endsWith(name)).map((name) => ` = ${name}`);
    tally.otherBarcodes.add((first ?? 'unclassified') + aliases.join(''));
  }
  return false;
}

/** A duplex read is named after its two simplex parents, which are reported themselves. */
export function isDuplexName(name: string): boolean {
  return name.includes(';');
}
