// The memory of the profile kernels, which is apart from that of the others.

/** The most bases that are searched at once. */
export const MAX_TEXT: i32 = 16 * 1024;

/** A, C, G and T are 0 to 3, and any other letter is 4. */
export const TEXT: usize = 1024;
export const CODES: usize = TEXT + MAX_TEXT;
/** For each base and each of four profiles, the odds of all alignments that end there. */
export const ENDS: usize = CODES + 256;
/** For each base, the odds of the alignments that begin or end there in the last pass. */
export const WEIGHTS: usize = ENDS + 16 * MAX_TEXT;
/** For each code, what a match to it is multiplied by. */
export const FACTORS: usize = WEIGHTS + 8 * MAX_TEXT;
/** From here on, the caller lays out the profiles. */
export const TABLES: usize = FACTORS + 64;

// A node's fields, in the order of ../../profiles.ts. Each is one double, or a float for each of
// four profiles.
export const ENTRY: usize = 0;
export const MATCH_MATCH: usize = 1;
/** Into the insertion and out again. */
export const MATCH_INSERT: usize = 2;
export const INSERT_INSERT: usize = 3;
export const MATCH_DELETE: usize = 4;
export const DELETE_MATCH: usize = 5;
export const DELETE_DELETE: usize = 6;
/** One for each code. */
export const ODDS: usize = 7;
/** What a pass carries from one base to the next. */
export const CARRIED: usize = 12;
export const INSERTED: usize = 13;
export const FIELDS: usize = 14;
