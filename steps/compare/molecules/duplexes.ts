// Finds the listed duplex pairs among a sample's reads, and makes each pair one molecule.
import type { MoleculeSummary } from '../../lib/exchange/results/molecules.ts';
import { readPairIds } from '../../lib/formats/pair-ids.ts';
import { ReadIdTable } from '../../lib/formats/read-id-table.ts';
import { scanTable } from '../../lib/formats/tables/scan.ts';
import { NONE } from './buckets.ts';
import type { SampleReads } from './reads.ts';

/** The list may be that of a whole experiment, so it is taken in parts, with a pass for each. */
const PAIRS_AT_ONCE = 1_000_000;

export type PairTally = Omit<NonNullable<MoleculeSummary['duplex']>, 'strands'>;

export interface Duplexes {
  /** For each read, its other strand or NONE. */
  mates: Int32Array;
  tally: PairTally;
}

/** `strands` has two numbers of `ids` for each pair. */
interface PairList {
  ids: ReadIdTable;
  strands: number[];
}

async function* pairLists(files: string[]): AsyncGenerator<PairList> {
  let list: PairList = { ids: new ReadIdTable(), strands: [] };
  for (const file of files) {
    for await (const pairs of readPairIds(file)) {
      for (const [first, second] of pairs) {
        list.strands.push(list.ids.add(first), list.ids.add(second));
      }
      if (list.strands.length < 2 * PAIRS_AT_ONCE) continue;
      yield list;
      list = { ids: new ReadIdTable(), strands: [] };
    }
  }
  if (list.strands.length > 0) yield list;
}

/** The row of each id, or NONE. */
async function rowsOf(ids: ReadIdTable, classes: string): Promise<Int32Array> {
  const rows = new Int32Array(ids.size).fill(NONE);
  let read = 0;
  await scanTable(classes, ({ column }) => {
    const name = column('readname');
    return (row) => {
      const id = ids.find(row.raw(name));
      if (id >= 0) rows[id] = read;
      read++;
    };
  });
  return rows;
}

/** `founders` has, for each read, one read that stands for its molecule; pairs change it. */
export async function joinDuplexes(
  files: string[],
  classes: string,
  reads: SampleReads,
  founders: Int32Array,
): Promise<Duplexes> {
  const mates = new Int32Array(reads.size).fill(NONE);
  const tally = { listed: 0, joined: 0, incomplete: 0, inTwoGenes: 0, conflicting: 0 };
  const sizes = new Uint32Array(reads.size);
  for (const founder of founders) if (founder !== NONE) sizes[founder]!++;
  const sizeAround = (read: number): number => sizes[founders[read]!] ?? 0;

  function join(first: number, second: number): keyof PairTally {
    const isUsable = (read: number): boolean => read !== NONE && reads.isCounted(read);
    if (!isUsable(first) || !isUsable(second)) return 'incomplete';
    if (founders[first] === NONE && founders[second] === NONE) return 'incomplete';
    if (reads.geneOf(first) !== reads.geneOf(second)) return 'inTwoGenes';
    if (mates[first] !== NONE || mates[second] !== NONE) return 'conflicting';
    [mates[first], mates[second]] = [second, first];
    // Only the one read moves, so that a false pair cannot fuse two molecules of many copies.
    if (sizeAround(second) > sizeAround(first)) founders[first] = founders[second]!;
    else founders[second] = founders[first]!;
    return 'joined';
  }

  // Dorado and `foxtail pair` find many of the same pairs.
  const isSeen = new Uint8Array(reads.size);
  for await (const { ids, strands } of pairLists(files)) {
    const rows = await rowsOf(ids, classes);
    for (let at = 0; at < strands.length; at += 2) {
      const [first, second] = [rows[strands[at]!]!, rows[strands[at + 1]!]!];
      const present = [first, second].filter((read) => read !== NONE);
      if (present.length === 0 || (second !== NONE && mates[first] === second)) continue;
      const isRepeat = present.every((read) => isSeen[read] === 1);
      for (const read of present) isSeen[read] = 1;
      const outcome = join(first, second);
      if (isRepeat && outcome !== 'joined') continue;
      tally.listed++;
      tally[outcome]++;
    }
  }
  return { mates, tally };
}
