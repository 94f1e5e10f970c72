// The kernels of assembly/profiles/, with a set of profiles laid out in their memory.
import { matchingBytes } from '../primers/bases.ts';
import { localEntries, type Model } from '../primers/profile.ts';
import { kernelBytes } from './profile-binary.ts';

export const LANES = 4;
const OTHER_LETTER = 4;

/** Stretches of the text run from `from` up to, but without, `to`. */
interface Functions {
  encode(length: number): void;
  scan(table: number, nodes: number, length: number): void;
  nextPeak(lane: number, from: number, length: number, reach: number, least: number): number;
  sumEnds(lane: number, from: number, to: number): number;
  placeOfLastEnds(lane: number, from: number, to: number, wanted: number): number;
  setBackground(from: number, to: number, share: number): void;
  forward(table: number, nodes: number, from: number, to: number): number;
  backward(table: number, nodes: number, from: number, to: number, firstEnd: number): number;
  placeOfWeight(from: number, to: number, wanted: number): number;
}

/** Up to four profiles that are scanned together. `table` is an address, here and in each lane. */
export interface Group<Kind extends Model> {
  table: number;
  nodes: number;
  lanes: { profile: Kind; table: number }[];
}

export interface ProfileKernels<Kind extends Model> {
  run: Functions;
  groups: Group<Kind>[];
  maxText: number;
  /** The most that a scan counts for one match. */
  ceiling: number;
  setText(text: Uint8Array): void;
}

/** Each node's fields, in the order of assembly/profiles/layout.ts. */
function fieldsOf(model: Model): number[][] {
  const entries = localEntries(model);
  return model.nodes.map(({ bases, moves }, index) => {
    const { mm, mi, md, im, ii, dm, dd } = moves;
    const odds = bases.map((share) => 4 * share);
    const ofOtherLetter = odds.reduce((product, one) => product * one) ** (1 / 4);
    const onward = [mm, mi * im, ii, md, dm, dd];
    if (index === model.nodes.length - 1) onward.fill(0);
    return [entries[index]!, ...onward, ...odds, ofOtherLetter];
  });
}

export function profileKernels<Kind extends Model>(profiles: Kind[]): ProfileKernels<Kind> {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(kernelBytes()));
  const { buffer } = exports.memory as WebAssembly.Memory;
  const constant = (name: string): number => (exports[name] as WebAssembly.Global).value;
  const run = { ...exports } as unknown as Functions;

  const codes = new Uint8Array(buffer, constant('CODES'), 256).fill(OTHER_LETTER);
  for (const [code, letter] of [...'ACGT'].entries()) {
    for (const byte of matchingBytes(letter)) codes[byte] = code;
  }

  const width = constant('FIELDS');
  const groups: Group<Kind>[] = [];
  // A group takes as long as its longest profile.
  const waiting = profiles.toSorted((a, b) => b.nodes.length - a.nodes.length);
  for (let free = constant('TABLES'); waiting.length > 0;) {
    const nodes = waiting[0]!.nodes.length;
    const floats = new Float32Array(buffer, free, LANES * width * nodes);
    free += floats.byteLength;
    const lanes = waiting.splice(0, LANES).map((profile, lane) => {
      const doubles = new Float64Array(buffer, free, width * profile.nodes.length);
      free += doubles.byteLength;
      fieldsOf(profile).forEach((fields, node) => {
        doubles.set(fields, width * node);
        fields.forEach((value, field) => (floats[LANES * (width * node + field) + lane] = value));
      });
      return { profile, table: doubles.byteOffset };
    });
    groups.push({ table: floats.byteOffset, nodes, lanes });
  }

  const letters = new Uint8Array(buffer, constant('TEXT'), constant('MAX_TEXT'));
  const setText = (text: Uint8Array): void => {
    letters.set(text);
    run.encode(text.length);
  };
  return { run, groups, maxText: letters.length, ceiling: constant('CEILING'), setText };
}
