// Forward and Backward for one profile over a short stretch, in doubles. Each writes WEIGHTS.
import {
  CARRIED,
  DELETE_DELETE,
  DELETE_MATCH,
  ENTRY,
  FACTORS,
  FIELDS,
  INSERT_INSERT,
  INSERTED,
  MATCH_DELETE,
  MATCH_INSERT,
  MATCH_MATCH,
  ODDS,
  TEXT,
  WEIGHTS,
} from './layout';

const NODE: usize = 8 * FIELDS;
/** Backward gives up once a base adds less than this share. */
const NEGLIGIBLE: f64 = 1e-6;

function clear(table: usize, nodes: usize): void {
  for (let node = table; node < table + NODE * nodes; node += NODE) {
    store<f64>(node, 0, 8 * CARRIED);
    store<f64>(node, 0, 8 * INSERTED);
  }
}

/** Scores matches against a background that is `share` the stretch's own bases, and else even. */
export function setBackground(from: i32, to: i32, share: f64): void {
  for (let code: u32 = 0; code < 4; code++) {
    let count = 0;
    for (let place = from; place < to; place++) {
      const found = u32(load<u8>(place, TEXT));
      count += found === code ? 4 : i32(found === 4);
    }
    store<f64>(8 * code, 1 / (1 - share + (share * count) / (to - from)), FACTORS);
  }
  store<f64>(8 * 4, 1, FACTORS);
}

/** The summed odds of all alignments within the stretch. WEIGHTS has them by their last base. */
export function forward(table: usize, nodes: usize, from: i32, to: i32): f64 {
  clear(table, nodes);
  const last = table + NODE * nodes;
  let total: f64 = 0;
  for (let place = from; place < to; place++) {
    const base = 8 * usize(load<u8>(place, TEXT));
    const factor = load<f64>(base, FACTORS);
    let arriving: f64 = 0;
    let deleted: f64 = 0;
    let ending: f64 = 0;
    for (let node = table; node < last; node += NODE) {
      const odds = factor * load<f64>(node + base, 8 * ODDS);
      const match = odds * (arriving + load<f64>(node, 8 * ENTRY));
      const inserted = load<f64>(node, 8 * INSERTED);
      arriving = load<f64>(node, 8 * CARRIED);
      const leaving =
        match * load<f64>(node, 8 * MATCH_MATCH) +
        inserted +
        deleted * load<f64>(node, 8 * DELETE_MATCH);
      const inserting =
        match * load<f64>(node, 8 * MATCH_INSERT) + inserted * load<f64>(node, 8 * INSERT_INSERT);
      store<f64>(node, leaving, 8 * CARRIED);
      store<f64>(node, inserting, 8 * INSERTED);
      ending += match + deleted;
      deleted =
        match * load<f64>(node, 8 * MATCH_DELETE) + deleted * load<f64>(node, 8 * DELETE_DELETE);
    }
    store<f64>(8 * place, ending, WEIGHTS);
    total += ending;
  }
  return total;
}

/** The same for the alignments that end at `firstEnd` or later, and by their first base. */
export function backward(table: usize, nodes: usize, from: i32, to: i32, firstEnd: i32): f64 {
  clear(table, nodes);
  memory.fill(WEIGHTS + 8 * from, 0, 8 * (to - from));
  let total: f64 = 0;
  for (let place = to - 1; place >= from; place--) {
    const base = 8 * usize(load<u8>(place, TEXT));
    const factor = load<f64>(base, FACTORS);
    const exit: f64 = place >= firstEnd ? 1 : 0;
    let onward: f64 = 0;
    let deleted: f64 = 0;
    let beginning: f64 = 0;
    for (let node = table + NODE * (nodes - 1); node >= table; node -= NODE) {
      const inserted = load<f64>(node, 8 * INSERTED);
      const rest =
        exit +
        onward * load<f64>(node, 8 * MATCH_MATCH) +
        inserted * load<f64>(node, 8 * MATCH_INSERT) +
        deleted * load<f64>(node, 8 * MATCH_DELETE);
      const match = rest * (factor * load<f64>(node + base, 8 * ODDS));
      store<f64>(node, onward + inserted * load<f64>(node, 8 * INSERT_INSERT), 8 * INSERTED);
      deleted =
        exit +
        onward * load<f64>(node, 8 * DELETE_MATCH) +
        deleted * load<f64>(node, 8 * DELETE_DELETE);
      onward = load<f64>(node, 8 * CARRIED);
      store<f64>(node, match, 8 * CARRIED);
      beginning += match * load<f64>(node, 8 * ENTRY);
    }
    store<f64>(8 * place, beginning, WEIGHTS);
    total += beginning;
    if (beginning < NEGLIGIBLE * total) break;
  }
  return total;
}

/** Going on from `from`, the place at which WEIGHTS have summed to `wanted`. */
export function placeOfWeight(from: i32, to: i32, wanted: f64): i32 {
  let place = from;
  for (let sum = load<f64>(8 * place, WEIGHTS); sum < wanted && place + 1 < to;) {
    sum += load<f64>(8 * ++place, WEIGHTS);
  }
  return place;
}
