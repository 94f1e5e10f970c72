// A zstd block's sequences: so many literals, then a copy of earlier bytes (RFC 8878, 3.1.1.3.2).
import { buildTable, cursor, logOfTableAt, nextState, readBits, readTable } from './fse';
import { startBackwards, symbolOf } from './fse';
import { FSE_TABLE_BYTES, LITERAL_TABLE, MATCH_TABLE, OFFSET_TABLE } from './layout';
import { SEQUENCES, SHARES } from './layout';

const LITERAL_CODES = 36;
const MATCH_CODES = 53;
const OFFSET_CODES = 29;
/** No offset within one block has a higher code. */
const MAX_OFFSET_CODE = 17;

const LITERAL_SHARES = memory.data<i16>([
  4, 3, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 1, 1, 1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 3, 2, 1, 1, 1, 1, 1,
  -1, -1, -1, -1,
]);
const MATCH_SHARES = memory.data<i16>([
  1, 4, 3, 2, 2, 2, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1,
  1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1, -1, -1,
]);
const OFFSET_SHARES = memory.data<i16>([
  1, 1, 1, 1, 1, 1, 2, 2, 2, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, -1, -1, -1, -1, -1,
]);

// The extra bits of the codes that have any. Each code's lengths follow on from the last one's.
const PLAIN_LITERAL_CODES = 16;
const PLAIN_MATCH_CODES = 32;
const SHORTEST_MATCH = 3;
const LITERAL_BITS = memory.data<u8>([
  1, 1, 1, 1, 2, 2, 3, 3, 4, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);
const MATCH_BITS = memory.data<u8>([
  1, 1, 1, 1, 2, 2, 3, 3, 4, 4, 5, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16,
]);

function readLength(code: i32, plainCodes: i32, extraBits: usize): i32 {
  if (code < plainCodes) return code;
  let base = plainCodes;
  for (let earlier = plainCodes; earlier < code; earlier++) {
    const bits = i32(load<u8>(extraBits++));
    base += 1 << bits;
  }
  return base + readBits(load<u8>(extraBits));
}

/** Where the next table is described; 0 after one that is refused. */
let description: usize = 0;

/** For each of the three tables, whether it is still the predefined one. */
const IS_USUAL = memory.data(3);

/** Builds the table of this mode, and gives the bits of its first state. */
function chooseTable(table: usize, mode: i32, usual: usize, codes: i32, usualLog: i32): i32 {
  const start = description;
  if (start === 0) return 0;
  const isUsual = IS_USUAL + (table - LITERAL_TABLE) / FSE_TABLE_BYTES;
  const wasUsual = load<bool>(isUsual);
  store<bool>(isUsual, mode === 0);
  if (mode === 0) {
    if (wasUsual) return usualLog;
    memory.copy(SHARES, usual, 2 * codes);
    buildTable(table, codes, usualLog);
    return usualLog;
  }
  if (mode === 1) {
    store<u32>(table, load<u8>(start));
    description = symbolOf(table, 0) < codes ? start + 1 : 0;
    return 0;
  }
  // Mode 3 takes the table of an earlier block, and there is none.
  description = mode === 2 ? readTable(table, start, codes, usualLog + 3) : 0;
  return logOfTableAt(start);
}

/**
 * Writes each sequence to SEQUENCES as its literals, its match's length and its offset. True if
 * they end exactly, and make `size` bytes with the block's literals.
 */
export function readSequences(
  start: usize,
  end: usize,
  count: i32,
  literals: i32,
  size: i32,
): bool {
  const modes = i32(load<u8>(start));
  description = modes & 3 ? 0 : start + 1;
  const literalLog = chooseTable(LITERAL_TABLE, modes >> 6, LITERAL_SHARES, LITERAL_CODES, 6);
  const offsetLog = chooseTable(OFFSET_TABLE, (modes >> 4) & 3, OFFSET_SHARES, OFFSET_CODES, 5);
  const matchLog = chooseTable(MATCH_TABLE, (modes >> 2) & 3, MATCH_SHARES, MATCH_CODES, 6);
  if (description === 0 || description >= end || !startBackwards(end)) return false;
  const floor = 8 * i32(description);
  let literalState = readBits(literalLog);
  let offsetState = readBits(offsetLog);
  let matchState = readBits(matchLog);

  let latest = 1;
  let second = 4;
  let third = 8;
  let made = 0;
  for (let index = 0; index < count; index++) {
    const offsetCode = symbolOf(OFFSET_TABLE, offsetState);
    if (offsetCode > MAX_OFFSET_CODE || cursor < floor) return false;
    const value = (1 << offsetCode) + readBits(offsetCode);
    const match =
      SHORTEST_MATCH + readLength(symbolOf(MATCH_TABLE, matchState), PLAIN_MATCH_CODES, MATCH_BITS);
    const run = readLength(
      symbolOf(LITERAL_TABLE, literalState),
      PLAIN_LITERAL_CODES,
      LITERAL_BITS,
    );

    // The values 1 to 3 name recent offsets, shifted by one where no literal comes first.
    const recent = value > 3 ? 0 : value + i32(run === 0);
    if (recent !== 1) {
      const offset =
        recent === 0 ? value - 3 : recent === 2 ? second : recent === 3 ? third : latest - 1;
      if (recent !== 2) third = second;
      second = latest;
      latest = offset;
    }
    literals -= run;
    made += run;
    if (literals < 0 || latest < 1 || latest > made || made + match > size) return false;
    made += match;
    store<i32>(SEQUENCES + 12 * index, run);
    store<i32>(SEQUENCES + 12 * index, match, 4);
    store<i32>(SEQUENCES + 12 * index, latest, 8);

    if (index === count - 1) break;
    literalState = nextState(LITERAL_TABLE, literalState);
    matchState = nextState(MATCH_TABLE, matchState);
    offsetState = nextState(OFFSET_TABLE, offsetState);
  }
  return cursor === floor && made + literals === size;
}
