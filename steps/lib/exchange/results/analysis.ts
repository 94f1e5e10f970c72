// The contents of analysis/. Free of Node imports, so pages can use it too.
import type { Residue } from './labels.ts';
import type { Level } from './level.ts';
import type { MoleculeSummary } from './molecules.ts';

/** What can be tested: one residue, or `all` for any of the three. */
export const BASES = ['C', 'G', 'U', 'all'] as const;
export type Base = (typeof BASES)[number];

export const ADJUSTMENTS = ['bh', 'by', 'dbh', 'holm', 'bonferroni'] as const;
export type Adjustment = (typeof ADJUSTMENTS)[number];

export const TAIL_FITS = ['gpd', 'gamma', 'none'] as const;
export type TailFit = (typeof TAIL_FITS)[number];

/** All but `reclassified` are always written, with a header alone if there is nothing to say. */
export const ANALYSIS_FILES = {
  findings: 'findings.json',
  reclassified: 'reclassified',
  transcripts: 'transcripts.tsv',
  merged: 'merged.tsv.gz',
  spread: 'spread.tsv.gz',
  countClass: 'count_class.tsv',
  countResidues: 'count_residues.tsv',
  countAbundance: 'count_nonA_abundance.tsv',
  summaryByGroup: 'summary_by_group.tsv',
  summaryBySample: 'summary_by_sample.tsv',
  fisher: 'fisher.tsv',
  replicates: 'replicates.tsv',
  tailLength: 'tail_length.tsv',
  rates: 'rates.tsv',
  lengths: 'lengths.tsv',
  localFdr: 'local_fdr.tsv',
  features: 'features.tsv',
} as const;

/** Beside the two tables in reclassified/<sample>/. */
export const RECLASSIFIED_FILES = {
  removed: 'removed_residues.tsv',
  summary: 'reclassification.json',
};

/** The key of every table. It holds a gene's id on a genome or with --level gene. */
export const ID_COLUMN = 'ensembl_transcript_id_short';

/** One row for each id. `symbol` is the id itself where no name is known. */
export const TRANSCRIPT_COLUMNS = [
  ID_COLUMN,
  'symbol',
  'gene_id',
  'biotype',
  'description',
  'source',
];

/**
 * merged.tsv.gz has `sample_name`, the sheet's columns, CLASS_COLUMNS (and `tail_type` if a sample
 * is cDNA), then these. `class` is decorated or blank; `nonA_residues` is like G5:C50, or NA.
 * A read without signal is unclassified (LEN), and has NA for every prediction.
 */
export const MERGED_ID_COLUMNS = ['transcript', 'ensembl_transcript_id_full', ID_COLUMN, 'symbol'];
export const MERGED_CALL_COLUMNS = [
  'prediction_C',
  'prediction_G',
  'prediction_U',
  'nonA_residues',
];

export const COUNT_CLASS_COLUMNS = ['sample_name', 'comments', 'n', 'class'];
export const COUNT_RESIDUE_COLUMNS = ['sample_name', 'prediction', 'n'];
/** `instances` is single, two or more. */
export const COUNT_ABUNDANCE_COLUMNS = ['sample_name', 'instances', 'count'];

/**
 * These follow the id and `group` (by group; the values of --grouping-factor), or the id,
 * `sample_name` and `group` (by sample). `counts_` are reads and `hits_` are residues.
 */
export const SUMMARY_COLUMNS = [
  'polya_median',
  'polya_mean',
  'counts_total',
  'counts_blank',
  ...['nonA', 'C', 'G', 'U'].flatMap((base) => [`counts_${base}`, `hits_${base}`]),
];

/**
 * Ends both summaries if a sample has no signal: the reads behind the median and the mean.
 * `counts_total` then takes in such reads only where there are no others, and all other counts are NA.
 */
export const LENGTH_COUNT_COLUMN = 'counts_length';

/** Every test's table has these. `significance` is like FDR<0.05, or NotSig. */
export const TEST_COLUMNS = [
  ID_COLUMN,
  'p.value',
  'stats_code',
  'padj',
  'significance',
  'condition1',
  'condition2',
];

// In all of them, an effect is that of condition 2 against condition 1, and intervals are 95%.
export const FISHER_COLUMNS = [
  'base',
  ...TEST_COLUMNS,
  ...['blank_1', 'with_base_1', 'blank_2', 'with_base_2'],
  ...['odds_ratio', 'ci_low', 'ci_high'],
  'symbol',
];
export const REPLICATE_COLUMNS = [
  'base',
  ...TEST_COLUMNS,
  ...['samples_1', 'samples_2', 'rate_1', 'rate_2'],
  ...['odds_ratio', 'ci_low', 'ci_high'],
  ...['rho', 'dispersion', 'df'],
  'symbol',
];
export const TAIL_LENGTH_COLUMNS = [
  ...TEST_COLUMNS,
  ...['reads_1', 'reads_2', 'median_1', 'median_2', 'median_shift', 'log2_ratio'],
  ...['replicates_agree', 'permutations', 'p_method'],
  'symbol',
];

/** With --adjust dbh these are filled in, and `padj` is not. */
const JOINT_COLUMNS = ['q', 'g'];
export const RATE_COLUMNS = [
  'base',
  ...TEST_COLUMNS,
  ...['samples_1', 'samples_2', 'reads_1', 'reads_2', 'residues_1', 'residues_2'],
  ...['rate_ratio', 'ci_low', 'ci_high', 'rate_ratio_uncentred'],
  ...['slope', 'phi', 'scale', 'df'],
  'symbol',
  ...JOINT_COLUMNS,
];
export const LENGTH_COLUMNS = [
  ...TEST_COLUMNS,
  ...['samples_1', 'samples_2', 'reads_1', 'reads_2', 'median_1', 'median_2'],
  ...['log2_ratio', 'ci_low', 'ci_high', 'log2_ratio_uncentred'],
  ...['replicates_agree', 'df'],
  'symbol',
  ...JOINT_COLUMNS,
  ...['dropped_sample', 'p_all_samples', 'p_naive'],
];

/** `padj` is the mean `local_fdr` of the list that ends with the row. */
export const LOCAL_FDR_COLUMNS = [
  'base',
  ...TEST_COLUMNS,
  ...['reads_1', 'reads_2', 'residues_1', 'residues_2'],
  ...['rate_ratio', 'z', 'null_sd', 'local_fdr'],
  'symbol',
];
export const FEATURE_COLUMNS = [
  ...['response', 'condition1', 'condition2', 'base'],
  ...['feature', 'p.value', 'significance', 'selected_share', 'coefficient', 'genes'],
];

/** What predicts the change in one comparison, or without conditions the rate over all samples. */
export interface FeatureFindings {
  condition1?: string;
  condition2?: string;
  genes: number;
  /** How many features there are. */
  tested: number;
  /** The significant ones, by rising family-wise p-value. */
  predictors: { feature: string; p: number; share: number; coefficient: number }[];
}

/** A transcript whose tails differ in composition between two conditions. */
export interface Difference {
  id: string;
  symbol: string;
  /** The base of the findings, then others that are significant too, by rising adjusted p-value. */
  bases: {
    base: Base;
    padj: number;
    /** Shares of all pooled reads that hold the base. */
    rate1: number;
    rate2: number;
    /** `rate_ratio` of rates.tsv, where that is finite. */
    ratio?: number;
  }[];
}

export interface LengthShift {
  id: string;
  symbol: string;
  padj: number;
  median1: number;
  median2: number;
  /** Every sample of one condition has longer tails than every sample of the other. */
  replicatesAgree?: boolean;
  /** 2 to the power of `log2_ratio` of lengths.tsv. */
  ratio?: number;
  droppedSample?: string;
}

/** The typical transcript in condition 2 over condition 1, with its 95% interval. */
export interface GlobalChange {
  ratio: number;
  low: number;
  high: number;
  p: number;
  padj: number;
  significant: boolean;
}

export interface Comparison {
  /** The reference. */
  condition1: string;
  condition2: string;
  samples1: string[];
  samples2: string[];
  /** False if a condition has no sample with signal, so that only length was tested. */
  compositionMeasured?: false;
  /** Whether `differing` was tested across replicates, or on pooled reads. */
  test: 'replicates' | 'fisher';
  /** The table that it comes from. In results without this key, `test` names the table. */
  table?: 'rates' | 'fisher' | 'localFdr';
  /** The end of a sentence, if the table is `fisher`. */
  whyNoLocalFdr?: string;
  /** The one family of tests that it comes from. In results without this key, all four. */
  base?: Base;
  /** Whether a condition has one sample only. */
  exploratory?: boolean;
  /** Each is present if its test was normalised, and that test's effects are relative to it. */
  global?: { rate?: GlobalChange; length?: GlobalChange };
  /** Transcripts with a p-value in that table. */
  tested: number;
  /** By rising adjusted p-value. */
  differing: Difference[];
  /** Set if --adjust dbh thinned a list at random. With it, each `padj` here is the column `q`. */
  pruned?: boolean;
  /** How many transcripts the pooled Fisher test calls, in the same family. */
  pooledDiffering: number;
  /** In results without `table`, it is tail_length.tsv. */
  tailLength: {
    table?: 'lengths' | 'tailLength';
    /** Given if more samples have lengths than have signal; else the comparison's own holds. */
    exploratory?: boolean;
    tested: number;
    shifted: LengthShift[];
  };
}

/** Where a name came from. The last three are reads that no annotation covers. */
export type AnnotationSource =
  | 'gencode_header'
  | 'file'
  | 'biomart'
  | 'gene_position'
  | 'contig'
  | 'unassigned'
  | 'ambiguous'
  | 'site';

/** Calls marked -WARN are not counted. */
export interface RemovalCounts {
  calls: number;
  removedCalls: number;
  decoratedReads: number;
  readsMadeBlank: number;
}

/** reclassified/<sample>/reclassification.json. */
export interface Reclassification extends RemovalCounts {
  whitelist: {
    source: 'file' | 'species' | 'reference' | 'none';
    ids: number;
    /** Transcripts of the experiment that are on it. */
    matched: number;
  };
}

export interface DecoratedTally {
  reads: number;
  decorated: number;
  /** Reads with at least one of each. */
  withResidue: Record<Residue, number>;
}

/** The tally is over the sample's rows of merged.tsv.gz whose composition was measured. */
export interface SampleFindings extends DecoratedTally {
  name: string;
  /** Its value of the grouping factor; "" if it has none. */
  group: string;
  /** These two are given for a sample without signal, whose tally is of no reads. */
  compositionMeasured?: false;
  lengthOnlyReads?: number;
  /** Reads that are not in merged.tsv.gz. */
  leftOut: { unclassified: number; failedQc: number };
  /** Given if the tally is of molecules. It accounts for their further reads. */
  molecules?: MoleculeSummary;
  reclassification?: RemovalCounts;
}

export interface Background extends DecoratedTally {
  name: string;
  kind: 'contig' | 'sample';
  bySample: (DecoratedTally & { sample: string })[];
}

/** findings.json. */
export interface Findings {
  formatVersion: 1;
  /** What the ids of every table stand for. Absent means transcript. */
  level?: Level;
  groupingFactor: string;
  /** The formula of rates.tsv and lengths.tsv, if there are replicates. */
  design?: string;
  alpha: number;
  adjust: Adjustment;
  /** In sheet order. */
  samples: SampleFindings[];
  /** Ids with at least one merged read. */
  transcripts: number;
  comparisons: Comparison[];
  /** A sentence, if there is no comparison. */
  whyNoTest?: string;
  /** If --drop-outliers was applied: how many transcripts each compared sample was dropped from. */
  droppedSamples?: { sample: string; transcripts: number }[];
  features?: FeatureFindings[];
  /** Merged reads of all samples, by the source of their name. */
  annotation: Partial<Record<AnnotationSource, number>>;
  /** Over all samples; absent with --skip-reclassify. */
  reclassification?: Reclassification;
  control?: Background;
  /** Whole sentences, from all three stages. Those about a sample's calls are in its qc.json. */
  warnings: string[];
}
