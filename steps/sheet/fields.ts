// What the columns of a sheet mean, under our names and those of ninetails.
import { CLASS_COLUMNS, RESIDUE_COLUMNS } from '../lib/exchange/results/sample.ts';
import { normaliseColumn } from '../lib/formats/tables/read.ts';

/** A row of a table or an item of a YAML sheet, before any check of its meaning. */
export interface Entry {
  /** Where the user finds it, such as "line 4". */
  place: string;
  cells: [column: string, value: string][];
  /** Faults of form that the reader found. */
  faults: string[];
  /** It only adds signal to the reads of the entry before it. */
  isMoreSignal?: boolean;
}

export const FIELD_NAMES = {
  sample: ['sample', 'sample_name'],
  group: ['group'],
  reads: ['reads', 'dorado_summary', 'polya_path', 'nanopolish'],
  signal: ['pod5', 'pod5_dir', 'fast5', 'workspace'],
  library: ['library'],
  tailDesign: ['tail_design'],
  barcode: ['barcode'],
  classes: ['class_path'],
  residues: ['residue_path'],
  // Reads are found by id, so the summary that ninetails needs for fast5 is accepted and unused.
  unused: ['seq_summary', 'sequencing_summary'],
};
export type Field = keyof typeof FIELD_NAMES;

/**
 * Covariates that also fill a field where the sheet has no column for it, the first that is not
 * empty. In MinKNOW's sheet `alias` names a barcode's sample, and `sample_id` the whole pool.
 */
export const STAND_INS = {
  sample: ['alias', 'sample_id', 'sampleid', 'samplename', 'name'],
  group: ['condition'],
};

/** MinKNOW's columns that describe a run, so that the rows of one sample may differ in them. */
export const RUN_COLUMNS = new Set([
  'protocol_run_id',
  'position_id',
  'flow_cell_id',
  'flow_cell_product_code',
  'experiment_id',
  'sample_id',
]);

const FIELDS = new Map(
  Object.entries(FIELD_NAMES).flatMap(([field, names]) =>
    names.map((name) => [name, field as Field]),
  ),
);

/** Undefined for a covariate. */
export function fieldOf(column: string): Field | undefined {
  return FIELDS.get(normaliseColumn(column));
}

const RESULT_COLUMNS = new Set(
  [
    ...CLASS_COLUMNS,
    ...RESIDUE_COLUMNS,
    'tail_type',
    'ensembl_transcript_id_full',
    'ensembl_transcript_id_short',
    'transcript',
    'symbol',
  ].map(normaliseColumn),
);
const RESIDUE_COLUMN = /^(prediction_[cgu]|nona_(residues|\d+))$/;

/** Covariates are copied into the merged table, beside these columns. */
export function isResultColumn(column: string): boolean {
  const key = normaliseColumn(column);
  return RESULT_COLUMNS.has(key) || RESIDUE_COLUMN.test(key);
}
