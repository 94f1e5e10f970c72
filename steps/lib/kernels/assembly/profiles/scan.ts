// The Forward algorithm over a whole text, for four profiles side by side.
import {
  CARRIED,
  CODES,
  DELETE_DELETE,
  DELETE_MATCH,
  ENDS,
  ENTRY,
  FIELDS,
  INSERT_INSERT,
  INSERTED,
  MATCH_DELETE,
  MATCH_INSERT,
  MATCH_MATCH,
  ODDS,
  TEXT,
} from './layout';

/** Floats span too few bits for a long profile. A match that reaches this is found all the same. */
export const CEILING: f32 = 1e33;

export function encode(length: usize): void {
  for (let place: usize = 0; place < length; place++) {
    store<u8>(place, load<u8>(load<u8>(place, TEXT), CODES), TEXT);
  }
}

/** Writes ENDS. */
export function scan(table: usize, nodes: usize, length: usize): void {
  const last = table + 16 * FIELDS * nodes;
  const zero = f32x4.splat(0);
  const ceiling = f32x4.splat(CEILING);
  for (let node = table; node < last; node += 16 * FIELDS) {
    v128.store(node, zero, 16 * CARRIED);
    v128.store(node, zero, 16 * INSERTED);
  }
  for (let place: usize = 0; place < length; place++) {
    const base = 16 * usize(load<u8>(place, TEXT));
    let arriving = zero;
    let deleted = zero;
    let ending = zero;
    for (let node = table; node < last; node += 16 * FIELDS) {
      const reached = f32x4.add(arriving, v128.load(node, 16 * ENTRY));
      const match = f32x4.pmin(ceiling, f32x4.mul(reached, v128.load(node + base, 16 * ODDS)));
      const inserted = v128.load(node, 16 * INSERTED);
      arriving = v128.load(node, 16 * CARRIED);
      const leaving = f32x4.add(
        f32x4.add(f32x4.mul(match, v128.load(node, 16 * MATCH_MATCH)), inserted),
        f32x4.mul(deleted, v128.load(node, 16 * DELETE_MATCH)),
      );
      const inserting = f32x4.add(
        f32x4.mul(match, v128.load(node, 16 * MATCH_INSERT)),
        f32x4.mul(inserted, v128.load(node, 16 * INSERT_INSERT)),
      );
      v128.store(node, leaving, 16 * CARRIED);
      v128.store(node, inserting, 16 * INSERTED);
      ending = f32x4.add(ending, f32x4.add(match, deleted));
      deleted = f32x4.add(
        f32x4.mul(match, v128.load(node, 16 * MATCH_DELETE)),
        f32x4.mul(deleted, v128.load(node, 16 * DELETE_DELETE)),
      );
    }
    v128.store(16 * place, ending, ENDS);
  }
}

function endingAt(lane: i32, place: i32): f32 {
  return load<f32>(16 * place + 4 * lane, ENDS);
}

/** The first place from `from` that has at least `least` and the most within `reach`, or -1. */
export function nextPeak(lane: i32, from: i32, length: i32, reach: i32, least: f32): i32 {
  for (let place = from; place < length; place++) {
    const height = endingAt(lane, place);
    if (height < least) continue;
    const to = min(length, place + reach + 1);
    let other = place + 1;
    while (other < to && endingAt(lane, other) < height) other++;
    if (other < to) continue;
    other = max(0, place - reach);
    while (other < place && endingAt(lane, other) <= height) other++;
    if (other === place) return place;
  }
  return -1;
}

export function sumEnds(lane: i32, from: i32, to: i32): f64 {
  let sum: f64 = 0;
  for (let place = from; place < to; place++) sum += endingAt(lane, place);
  return sum;
}

/** Going back from `to`, the place at which the ends have summed to `wanted`. */
export function placeOfLastEnds(lane: i32, from: i32, to: i32, wanted: f64): i32 {
  let place = to - 1;
  for (let sum: f64 = endingAt(lane, place); sum < wanted && place > from;) {
    sum += endingAt(lane, --place);
  }
  return place;
}
