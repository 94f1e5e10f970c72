// The words that label reads and calls. Free of Node imports, so pages can use them too.

export const CLASSES = ['A', 'C', 'G', 'U'] as const;
export const RESIDUES = ['C', 'G', 'U'] as const;
export type Residue = (typeof RESIDUES)[number];

export type ReadClass = 'decorated' | 'decorated-WARN' | 'blank' | 'unclassified';
export type TailType = 'polyA' | 'polyT' | 'unidentified';

/** The `comments` column of read_classes.tsv. */
export const COMMENTS = {
  YAY: 'one or more residues',
  MPU: 'candidate windows, but no residue kept',
  MAU: 'no candidate window',
  UNM: 'unmapped',
  IRL: 'tail too short or not found',
  BAC: 'bad tail coordinates',
  LMQ: 'mapping quality too low',
  ANT: 'aligned to the wrong strand of a transcript',
  FUS: 'fused to another molecule, which has the tail',
  NSG: 'no signal',
  UNO: 'cDNA read not oriented',
  NIN: 'not included (SUFFCLIP)',
  QCF: "failed the tail caller's quality check",
  REJ: 'rejected by adaptive sampling',
  LEN: 'tail length only; composition not measured',
} as const;
export type Comment = keyof typeof COMMENTS;

/** The exact reason for a read's label, finer than its comment. */
export const REASONS = {
  decorated: { class: 'decorated', comment: 'YAY' },
  only_terminal_calls: { class: 'decorated-WARN', comment: 'YAY' },
  no_residue_kept: { class: 'blank', comment: 'MPU' },
  no_candidate_window: { class: 'blank', comment: 'MAU' },
  unmapped: { class: 'unclassified', comment: 'UNM' },
  no_tail_estimate: { class: 'unclassified', comment: 'IRL' },
  no_clear_tail: { class: 'unclassified', comment: 'IRL' },
  short_tail: { class: 'unclassified', comment: 'IRL' },
  bad_coordinates: { class: 'unclassified', comment: 'BAC' },
  tail_beyond_signal: { class: 'unclassified', comment: 'BAC' },
  tail_in_two_pieces: { class: 'unclassified', comment: 'BAC' },
  low_mapq: { class: 'unclassified', comment: 'LMQ' },
  antisense: { class: 'unclassified', comment: 'ANT' },
  fused: { class: 'unclassified', comment: 'FUS' },
  not_in_signal_files: { class: 'unclassified', comment: 'NSG' },
  damaged_signal: { class: 'unclassified', comment: 'NSG' },
  split_read_without_offset: { class: 'unclassified', comment: 'NSG' },
  not_oriented: { class: 'unclassified', comment: 'UNO' },
  suffclip: { class: 'unclassified', comment: 'NIN' },
  failed_tail_qc: { class: 'unclassified', comment: 'QCF' },
  rejected: { class: 'unclassified', comment: 'REJ' },
  length_only: { class: 'unclassified', comment: 'LEN' },
} as const satisfies Record<string, { class: ReadClass; comment: Comment }>;
export type Reason = keyof typeof REASONS;

/** What became of a candidate window. `terminal_warning` is legacy input's C-WARN and so on. */
export type CallStatus = 'kept' | 'adenosine' | 'terminal' | 'terminal_warning' | 'low_probability';
