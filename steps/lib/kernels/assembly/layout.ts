// The kernels' memory, which never grows. The first 64 KiB hold the compiler's constant arrays.

/** Loads and stores of whole vectors may pass the end of a region by less than this. */
const SLACK: usize = 64;

/** The most that a zstd block holds. */
export const MAX_BLOCK: usize = 128 * 1024;
export const MAX_SEQUENCES: usize = 0x7f00;
export const HUFFMAN_BITS: i32 = 11;
export const FSE_TABLE_BYTES: usize = 4 << 9;

/** A damaged Huffman stream is read up to 44 KiB before its start, so this leaves room. */
export const FRAME: usize = 64 * 1024;
export const CODE_LENGTHS: usize = FRAME + MAX_BLOCK + SLACK;
export const CODE_SYMBOLS: usize = CODE_LENGTHS + (1 << HUFFMAN_BITS) + SLACK;
export const WEIGHTS: usize = CODE_SYMBOLS + (1 << HUFFMAN_BITS) + SLACK;
/** What each of the eight readers of two Huffman streams has decoded. */
export const LANES: usize = WEIGHTS + 256 + SLACK;
export const LANE_BYTES: usize = MAX_BLOCK / 8 + 5 * SLACK;
/** Where each reader was after every five symbols. */
export const PLACES: usize = LANES + 8 * LANE_BYTES;
export const SHARES: usize = PLACES + 8 * LANE_BYTES;
export const WEIGHT_TABLE: usize = SHARES + 2 * 64;
export const LITERAL_TABLE: usize = WEIGHT_TABLE + FSE_TABLE_BYTES;
export const OFFSET_TABLE: usize = LITERAL_TABLE + FSE_TABLE_BYTES;
export const MATCH_TABLE: usize = OFFSET_TABLE + FSE_TABLE_BYTES;
export const SEQUENCES: usize = MATCH_TABLE + FSE_TABLE_BYTES;
export const LITERALS: usize = SEQUENCES + 12 * MAX_SEQUENCES + SLACK;
export const CONTENT: usize = LITERALS + MAX_BLOCK + SLACK;
export const SHUFFLES: usize = CONTENT + MAX_BLOCK + SLACK;
export const SAMPLES: usize = SHUFFLES + 256 * 16;

/** In samples. A prepared tail has a fifth as many points. */
export const MAX_TAIL: usize = 128 * 1024;
export const RAW_TAIL: usize = SAMPLES + 2 * MAX_BLOCK + SLACK;
export const TAIL: usize = RAW_TAIL + 2 * MAX_TAIL + SLACK;
export const MOVES: usize = TAIL + MAX_TAIL / 2;
export const FILTERED: usize = MOVES + MAX_TAIL / 4;
export const COMMONEST: usize = FILTERED + MAX_TAIL;
/** One count for each 16-bit value, all zeros between calls. */
export const COUNTS: usize = COMMONEST + 256;
/** The stretches of a tail that hold its lowest and highest samples. LANES is free by then. */
export const EXTREMES: usize = LANES;
/** In samples. A longer tail seldom has enough of them there. */
export const MAX_EXTREMES: i32 = 8 * 1024;

/** A survey's point stands for three samples or four. */
const MAX_POINTS: usize = 48 * 1024;
export const MIDDLES: usize = COUNTS + 4 * 0x10000;
export const PICKED: usize = MIDDLES + 4 * MAX_POINTS;
export const RUNS: usize = PICKED + 512;
export const BLOCK_SUMS: usize = RUNS + 8 * MAX_POINTS;
/** The points, then the baseline of each block. */
export const POINTS: usize = BLOCK_SUMS + 16 * MAX_POINTS;

/** The rest is laid out in lattice-layout.ts. */
export const LATTICE: usize = POINTS + 16 * MAX_POINTS + SLACK;
