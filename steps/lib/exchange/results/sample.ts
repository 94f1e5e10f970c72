// The contents of samples/<sample>/.
import type { PoreName, PoreParameters } from '../../pore/parameters.ts';
import type { Library } from '../sheet.ts';
import type { CallStatus, Reason, TailType } from './labels.ts';
import type { AlignedTo } from './level.ts';
import type { DesignSummary, InterruptedContig } from './segments.ts';

/** ninetails' columns, exactly. A cDNA sample adds `tail_type` to both tables. */
export const CLASS_COLUMNS = ['readname', 'contig', 'polya_length', 'qc_tag', 'class', 'comments'];
export const RESIDUE_COLUMNS = [
  'readname',
  'contig',
  'prediction',
  'est_nonA_pos',
  'polya_length',
  'qc_tag',
];

/** Signal positions index the read in the POD5 file, from 0, ends exclusive. */
export const CALL_COLUMNS = [
  'readname',
  'contig',
  'prediction',
  'p_A',
  'p_C',
  'p_G',
  'p_U',
  'window_start',
  'signal_start',
  'signal_end',
  'est_nonA_pos',
  'distance_from_3p',
  'polya_length',
  'status',
];

/**
 * One row for each row of read_classes.tsv, in the same order. `rna_strand` is the strand of the
 * contig that the RNA matches, and `rna_3p_end` the 1-based place of the alignment's 3' end.
 */
export const DETAIL_COLUMNS = [
  'readname',
  'reason',
  'signal_read_id',
  'signal_file',
  'tail_start',
  'tail_end',
  'end_reason',
  'decision',
  'rna_strand',
  'rna_3p_end',
];
/** Added to the details of a cDNA sample. */
export const ORIENTATION_COLUMNS = [
  'tail_type',
  'orientation_evidence',
  'forward_distance',
  'reverse_distance',
  'layout_agrees',
];

/** After those: the alignment's 5' end, and its introns as 201-899,1001-1500 or `unknown`. */
export const BODY_COLUMNS = ['rna_5p_end', 'introns'];

/** With --find-tails: one row for each row of read_classes.tsv, in the same order. */
export const TAIL_COLUMNS = [
  'read_id',
  'poly_tail_start',
  'poly_tail_end',
  'poly_tail_length',
  'verdict',
  'length_source',
];

/** Added last to the calls and the details of a sample that the pore caller read. */
export const PORE_CALL_COLUMNS = ['p_residue', 'position_low', 'position_high'];
export const PORE_DETAIL_COLUMNS = [
  'given_tail_length',
  'pore_tail_start',
  'pore_tail_end',
  'pore_tail_length',
  'pore_model',
];

/** The very last column of the details, with --umi. */
export const UMI_COLUMN = 'umi';

/** The routes that cut windows for a network. */
export type NetworkRoute = 'detector' | 'sliding';
export type Route = NetworkRoute | 'pore';

/** A part of the signal, and the current that the pore caller's model has for it. */
export interface FittedStep {
  start: number;
  end: number;
  kind: 'tail' | 'residue' | 'artefact';
  level: number;
}

export interface ModelRecord {
  /** "builtin", "ninetails", "pore", or the name of the user's file. */
  name: string;
  /** Of the file as published or given, before any conversion. */
  sha256: string;
}

export interface TailTally {
  reads: number;
  /** Reads that were looked at: blank or decorated. */
  analysed: number;
  decorated: number;
  /** Over the analysed reads; null when there are none. */
  meanTailLength: number | null;
}

/** What a sample was made with, each list sorted; a list is empty where no input says. */
export interface Provenance {
  flowCells: string[];
  /** The day on which each run began, as YYYY-MM-DD in UTC. */
  runDates: string[];
  kits: string[];
  /** Program and version, and model: "dorado 1.0.0", "rna004_130bps_hac@v5.2.0". */
  basecallers: string[];
  /** dorado, nanopolish, tailfindr, lachesis or foxtail (the built-in finder). */
  lengthSources: string[];
}

/** qc.json. A sample that starts from finished tables has the required fields alone. */
export interface SampleQc {
  formatVersion: 1;
  sample: string;
  source: 'signal' | 'tables';
  reads: number;
  classes: Record<string, number>;
  comments: Record<string, number>;
  residues: Record<string, number>;
  /** False if no read has an alignment; such a sample passes the MAPQ filters. */
  aligned: boolean;
  reference?: AlignedTo;
  warnings: string[];
  /** False for a sample without signal, which has tail lengths alone. Absent means true. */
  compositionMeasured?: boolean;
  provenance?: Provenance;
  reasons?: Partial<Record<Reason, number>>;
  /** Records that are not reads of this sample: secondary, duplex, duplicate, other_barcode, ... */
  skippedRecords?: Record<string, number>;
  splitReads?: number;
  /** With --umi. These count every read, analysed or not. */
  umis?: { readsWithUmi: number; readsWithout: number };
  /** Dorado's duplex records, whose pairs are in duplex_pairs.txt. */
  duplexPairs?: number;
  library?: Library;
  chemistry?: { kits: string[]; sampleRates: number[]; basecallModels: string[]; dorado: string[] };
  /** dorado, nanopolish, tailfindr, lachesis or foxtail (the built-in finder). */
  tailSource?: string;
  route?: Route;
  /** The detector route on DNA signal, which its model never saw. */
  exploratory?: boolean;
  models?: ModelRecord[];
  /** Analysed reads whose plateau goes on past the end that the tail caller gave. */
  plateauGoesOn?: number;
  /** On the pore route: the reads by their table of levels, and any parameters but the default. */
  pores?: Partial<Record<PoreName, number>>;
  poreParameters?: PoreParameters;
  tailDesigns?: DesignSummary[];
  interruptedContigs?: InterruptedContig[];
  /** Candidate windows by status. */
  calls?: Partial<Record<CallStatus, number>>;
  /** The verdicts of nanopolish or Lachesis. */
  qcTags?: Record<string, number>;
  endReasons?: Record<string, TailTally>;
  decisions?: Record<string, TailTally>;
  orientation?: {
    tailTypes: Partial<Record<TailType, number>>;
    evidence: Record<string, number>;
    layoutDisagrees: number;
  };
}

/** examples.json holds a list of these: a seeded sample of reads that have candidate windows. */
export interface ExampleRead {
  readname: string;
  contig: string;
  polyaLength: number;
  reason: Reason;
  route: Route;
  tailType?: TailType;
  /** The prepared tail (detector route), or the raw one with its flanks (other routes). */
  tail: number[];
  /** -1, 0 or 1 for each point of `tail`; empty on the other routes. */
  pseudomoves: number[];
  /** On the pore route, in the units of `tail`. */
  path?: FittedStep[];
  windows: {
    /** Index into `tail`; a window can reach past either end. */
    start: number;
    /** The 100 values that a network got, or the signal of a pore call. */
    values: number[];
    probabilities: number[];
    prediction: string;
    position: number;
    status: CallStatus;
  }[];
}
