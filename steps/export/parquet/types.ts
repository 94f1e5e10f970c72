// The type of each column of the per-read tables. It follows from the name and not from the values,
// so that every sample's files can be read as one data set.

export type ColumnType = 'STRING' | 'INT32' | 'DOUBLE' | 'BOOLEAN';

const PATTERNS: [ColumnType, string[]][] = [
  [
    'INT32',
    [
      'window_start',
      'signal_(start|end)',
      'pore_tail_(start|end)',
      'rna_[35]p_end',
      'prediction_[CGU]',
      'residue_count',
      'molecule',
      'duplex_pairs?',
      '(residue_|agreeing_)?reads',
    ],
  ],
  [
    'DOUBLE',
    [
      '\\w+_length',
      'shortest|longest',
      'est_nonA_pos',
      'distance_from_3p',
      'position_(low|high)',
      'p_([ACGU]|residue)',
      '(forward|reverse)_distance',
      // Other tail callers may place a tail between two samples.
      '(poly_)?tail_(start|end)',
    ],
  ],
  ['BOOLEAN', ['layout_agrees', 'linker_\\d+_found']],
];

/** Text unless it is listed. So is `qc_tag`, which holds a MAPQ or a verdict. */
export function typeOfColumn(name: string): ColumnType {
  const found = PATTERNS.find(([, names]) => new RegExp(`^(${names.join('|')})$`).test(name));
  return found?.[0] ?? 'STRING';
}
