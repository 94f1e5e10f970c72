// The second step: keeps the candidates whose ends are complementary.
import { stringify } from 'csv-stringify/sync';
import { join, parse } from 'node:path';
import { badFile } from '../../lib/errors.ts';
import { AtomicFile } from '../../lib/files/atomic.ts';
import { formatPair, pairInName, readPairIds, type ReadPair } from '../../lib/formats/pair-ids.ts';
import { ReadIdTable } from '../../lib/formats/read-id-table.ts';
import { guardFormula } from '../../lib/formats/tables/cells.ts';
import { Strangers } from './chance.ts';
import { DoradoPairs } from './dorado.ts';
import { EndStore } from './ends.ts';
import type { FilterSettings, LengthLimits } from './options.ts';
import { primaryRecords } from './records.ts';
import { scorePair } from './score.ts';

/** What became of the candidates; each is counted once. */
export interface Fates {
  kept: number;
  refused: number;
  outOfRange: number;
  withoutSequence: number;
  pairedByDorado: number;
}

export interface Filtered {
  path: string;
  fates: Fates;
  /** Of the kept pairs; an estimate. */
  byChance: number;
  dorado: { pairs: number; parents: number };
}

interface Output {
  filtered: AtomicFile;
  scored: AtomicFile;
}

async function idsIn(candidates: string): Promise<ReadIdTable> {
  const ids = new ReadIdTable();
  for await (const pairs of readPairIds(candidates)) for (const id of pairs.flat()) ids.add(id);
  return ids;
}

function formatScore(pair: ReadPair, score: number): string {
  const text = Number.isInteger(score) ? score.toFixed(1) : String(score);
  const isPlain = pair.every((id) => /^\w[\w.-]*$/.test(id));
  return isPlain ? `${pair.join()},${text}\n` : stringify([[...pair.map(guardFormula), text]]);
}

async function judge(
  candidates: string,
  { ends, dorado }: { ends: EndStore; dorado: DoradoPairs },
  { filtered, scored }: Output,
  settings: FilterSettings,
): Promise<Fates> {
  const fates = { kept: 0, refused: 0, outOfRange: 0, withoutSequence: 0, pairedByDorado: 0 };
  const scoreOf = (pair: ReadPair): number | keyof Fates => {
    if (dorado.holdsEither(pair)) return 'pairedByDorado';
    const [first, second] = pair.map((id) => ends.get(id));
    if (!first || !second) return 'withoutSequence';
    return scorePair(first, second, settings) ?? 'outOfRange';
  };

  scored.write('read_id,read_id_next,score\n');
  for await (const pairs of readPairIds(candidates)) {
    let [scores, kept] = ['', ''];
    for (const pair of pairs) {
      const score = scoreOf(pair);
      if (typeof score === 'string') {
        fates[score]++;
        continue;
      }
      const passes = score > settings.alignThreshold;
      fates[passes ? 'kept' : 'refused']++;
      scores += formatScore(pair, score);
      if (passes) kept += formatPair(pair);
    }
    scored.write(scores);
    filtered.write(kept);
  }
  return fates;
}

/** Writes beside the file of candidates. With `takesDorado`, Dorado's own pairs come first. */
export async function filterPairs(
  candidates: string,
  reads: string,
  settings: FilterSettings & LengthLimits & { takesDorado: boolean },
): Promise<Filtered> {
  const wanted = await idsIn(candidates);
  const { dir, name } = parse(candidates);
  const filtered = new AtomicFile(join(dir, `${name}_filtered.txt`));
  const scored = new AtomicFile(join(dir, `${name}_scored.csv`));
  const ends = new EndStore(dir, wanted, settings.basesToAlign);
  try {
    const dorado = new DoradoPairs(filtered);
    const strangers = new Strangers(settings);
    for await (const records of primaryRecords(reads)) {
      if (settings.takesDorado) dorado.take(records);
      ends.keepWanted(records);
      for (const record of records) if (!pairInName(record.name)) strangers.offer(record);
    }
    if (wanted.size > 0 && ends.size === 0 && dorado.pairs === 0) {
      const cause = `it has the sequence of no read in ${candidates}`;
      throw badFile(reads, cause, 'Give the reads of the same run, under their original names.');
    }
    const fates = await judge(candidates, { ends, dorado }, { filtered, scored }, settings);
    scored.commit();
    filtered.commit();
    const byChance = strangers.chancePairs(fates, settings);
    return { path: filtered.path, fates, byChance, dorado };
  } finally {
    ends.close();
    scored.discard();
    filtered.discard();
  }
}
