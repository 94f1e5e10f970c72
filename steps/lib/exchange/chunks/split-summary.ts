import type { TailDesign } from '../../design/design.ts';
import type { AlignedTo } from '../results/level.ts';
import type { SampleQc } from '../results/sample.ts';
import type { Library } from '../sheet.ts';
import type { TailSource } from './reads-file.ts';

export const SPLIT_SUMMARY_FILE = 'split.json';
export const ASIDE_FILE = 'aside.arrow';
/** Written only if the reads name any pair. */
export const DUPLEX_FILE = 'duplex_pairs.txt';
export const chunkFile = (name: string): string => `${name}.reads.arrow`;

export interface PlannedChunk {
  name: string;
  reads: number;
  /** Where its signal files lie, in the order that extract must be given them. */
  signal: string[];
}

/** split.json: a sample's chunks, and what split learnt for qc.json. */
export interface SplitSummary extends Required<
  Pick<SampleQc, 'reads' | 'aligned' | 'warnings' | 'skippedRecords' | 'splitReads' | 'chemistry'>
> {
  formatVersion: 1;
  sample: string;
  library: Library;
  tailSource: TailSource;
  tailDesigns?: TailDesign[];
  provenance?: SampleQc['provenance'];
  /** False for a sample without signal. It has no chunks, and needs no model. */
  compositionMeasured?: false;
  /** Set if nothing tells the library of such a sample; `library` is then a stand-in. */
  isLibraryUnknown?: true;
  reference?: AlignedTo;
  /** With --level gene: reads under this MAPQ are in the chunks, for merge to judge. */
  pendingMinMapq?: number;
  umis?: SampleQc['umis'];
  duplexPairs?: number;
  chunks: PlannedChunk[];
}
