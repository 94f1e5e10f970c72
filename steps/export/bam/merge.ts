// Joins files that are each sorted by coordinate into one sorted stream.
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { openBam } from '../../lib/formats/bam/bam.ts';
import type { AlignmentRecord } from '../../lib/formats/bam/record.ts';
import { BamWriter } from '../../lib/formats/bam/write.ts';

/** Nothing is opened until the first batch is asked for. */
export type Batches = AsyncGenerator<AlignmentRecord[]>;

export interface MergeRules {
  /** Rises through a sorted file. */
  keyOf: (record: AlignmentRecord) => number;
  encode: (record: AlignmentRecord) => Buffer;
  header: string[];
  /** An empty folder. */
  scratch: string;
}

const MOST_OPEN = 16;
/** Each open file holds its list of contigs, which for a transcriptome takes tens of megabytes. */
const MOST_HEADER_BYTES = 100e6;

interface Cursor {
  source: Batches;
  batch: AlignmentRecord[];
  at: number;
  /** Infinity once the file has ended. */
  key: number;
}

/** Ties go to the earlier file. */
async function* mergeAtOnce(sources: Batches[], keyOf: MergeRules['keyOf']): Batches {
  async function refill(cursor: Cursor): Promise<void> {
    for (cursor.at = 0, cursor.batch = []; cursor.batch.length === 0;) {
      const next = await cursor.source.next();
      if (next.done) return void (cursor.key = Infinity);
      cursor.batch = next.value;
    }
    cursor.key = keyOf(cursor.batch[0]!);
  }

  const cursors = sources.map((source): Cursor => ({ source, batch: [], at: 0, key: 0 }));
  try {
    for (const cursor of cursors) await refill(cursor);
    for (let merged: AlignmentRecord[] = []; ;) {
      const least = cursors.reduce((best, cursor) => (cursor.key < best.key ? cursor : best));
      if (least.key === Infinity) return;
      merged.push(least.batch[least.at++]!);
      if (least.at < least.batch.length) {
        least.key = keyOf(least.batch[least.at]!);
        continue;
      }
      yield merged;
      merged = [];
      await refill(least);
    }
  } finally {
    for (const source of sources) await source.return(undefined);
  }
}

/** Writes the records to a file, which is removed once it has been read back. */
async function spill(records: Batches, path: string, rules: MergeRules): Promise<Batches> {
  const bam = new BamWriter(path, rules.header);
  try {
    for await (const batch of records) {
      for (const record of batch) bam.writeEncoded(rules.encode(record));
    }
    bam.commit();
  } finally {
    bam.discard();
  }
  return (async function* readBack(): Batches {
    yield* (await openBam(path)).records();
    rmSync(path);
  })();
}

/** MinKNOW writes thousands of files, which are merged in rounds so that few are open at once. */
export async function* mergeSorted(files: Batches[], rules: MergeRules): Batches {
  const headerBytes = rules.header.reduce((sum, line) => sum + line.length, 0);
  const width = Math.max(2, Math.min(MOST_OPEN, Math.floor(MOST_HEADER_BYTES / headerBytes)));
  let sources = files;
  for (let round = 0; sources.length > width; round++) {
    const fewer: Batches[] = [];
    for (let first = 0; first < sources.length; first += width) {
      const merged = mergeAtOnce(sources.slice(first, first + width), rules.keyOf);
      fewer.push(await spill(merged, join(rules.scratch, `${round}-${first}.bam`), rules));
    }
    sources = fewer;
  }
  yield* sources.length === 1 ? sources[0]! : mergeAtOnce(sources, rules.keyOf);
}

export async function* oneAfterAnother(files: Batches[]): Batches {
  for (const file of files) yield* file;
}
