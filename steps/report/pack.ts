// Packs an experiment into the page's blocks of data, within its limit on size.
import { gzipSync } from 'node:zlib';
import {
  lengthBlock,
  packNumbers,
  TRANSCRIPT_LENGTH_BINS,
  TRANSCRIPTS_IN_SHARD,
} from './page/data.ts';
import type { Blocks, TestBlockName, TranscriptDetail } from './page/data.ts';
import type { Experiment } from './gather/experiment.ts';
import { untested } from './gather/tests.ts';
import { sum } from './page/words.ts';

/** With the code, which is under 0.5 MB, the page stays under 10 MB. */
const MOST_BYTES = 9_300_000;

/** What the transcripts' profiles may take before any transcript is left out for them. */
const PROFILE_SHARE = 0.2;

/** By name: gzipped JSON, in base 64. */
export type PackedBlocks = Map<string, string>;

function packColumns<Columns extends Partial<Record<keyof Columns, Float64Array>>>(
  columns: Columns,
  count: number,
): { [Key in keyof Columns]: string } {
  const entries = Object.entries(columns as Record<string, Float64Array>);
  const packed = entries.map(([key, values]) => [key, packNumbers(values.subarray(0, count))]);
  return Object.fromEntries(packed) as { [Key in keyof Columns]: string };
}

function detailOf({ overview, transcripts, tally }: Experiment, index: number): TranscriptDetail {
  const shapes = overview.groups.map((_, group) => Array.from(tally.shape(index, group)));
  return {
    description: transcripts.descriptions[index]!,
    samples: overview.samples.map((_, sample) => Array.from(transcripts.countsOf(index, sample))),
    lengths: shapes.map((shape) => shape.slice(0, TRANSCRIPT_LENGTH_BINS)),
    positions: shapes.map((shape) => shape.slice(TRANSCRIPT_LENGTH_BINS)),
  };
}

function testNames({ overview }: Experiment): TestBlockName[] {
  return overview.comparisons.flatMap((comparison, index): TestBlockName[] => [
    ...[...new Set(['fisher', comparison.table ?? comparison.test] as const)].flatMap((table) =>
      comparison.bases.map((base) => `${table}-${index}-${base}` as const),
    ),
    lengthBlock(comparison, index),
  ]);
}

function pack(block: Blocks[keyof Blocks]): string {
  return gzipSync(JSON.stringify(block)).toString('base64');
}

function bytesOf(blocks: Iterable<string>): number {
  return sum([...blocks], ({ length }) => length);
}

/** What `make` gives for the transcripts of a shard, of the first `count`. */
function shardOf<Item>(shard: number, count: number, make: (index: number) => Item): Item[] {
  const first = shard * TRANSCRIPTS_IN_SHARD;
  const length = Math.min(TRANSCRIPTS_IN_SHARD, count - first);
  return Array.from({ length }, (_, index) => make(first + index));
}

/** The first shards of profiles that fit in `room`, going on from those that are `packed`. */
function packProfiles(
  { tally }: Experiment,
  count: number,
  room: number,
  packed: string[] = [],
): string[] {
  const shards = packed.slice(0, Math.ceil(count / TRANSCRIPTS_IN_SHARD));
  while (shards.length * TRANSCRIPTS_IN_SHARD < count) {
    const next = pack(shardOf(shards.length, count, (index) => tally.profiles.profile(index)));
    if (bytesOf(shards) + next.length > room) break;
    shards.push(next);
  }
  return shards;
}

function packFirst(experiment: Experiment, count: number): PackedBlocks {
  const blocks: PackedBlocks = new Map();
  function add<Name extends keyof Blocks>(name: Name, block: Blocks[Name]): void {
    blocks.set(name, pack(block));
  }

  const { ids, symbols, groups } = experiment.transcripts;
  add('overview', experiment.overview);
  add('examples', experiment.examples);
  add('transcripts', {
    ids: ids.slice(0, count),
    symbols: symbols.slice(0, count),
    groups: groups.map((group) => packColumns(group, count)),
  });
  for (const name of testNames(experiment)) {
    add(name, packColumns(experiment.tests.get(name) ?? untested(count), count));
  }
  experiment.changes.forEach((changes, index) =>
    add(`changes-${index}`, packColumns(changes, Infinity)),
  );
  for (let shard = 0; shard * TRANSCRIPTS_IN_SHARD < count; shard++) {
    add(
      `details-${shard}`,
      shardOf(shard, count, (index) => detailOf(experiment, index)),
    );
  }
  return blocks;
}

/** The last transcripts, which have the fewest reads, lose their profiles and then their place. */
export function packExperiment(experiment: Experiment, mostBytes = MOST_BYTES): PackedBlocks {
  let count = experiment.transcripts.ids.length;
  const reserved = packProfiles(experiment, count, PROFILE_SHARE * mostBytes);
  const room = mostBytes - bytesOf(reserved);
  let blocks = packFirst(experiment, count);
  while (bytesOf(blocks.values()) > room && count > 0) {
    count = Math.floor((0.95 * count * room) / bytesOf(blocks.values()));
    blocks = packFirst(experiment, count);
  }
  const profiles = packProfiles(experiment, count, mostBytes - bytesOf(blocks.values()), reserved);
  profiles.forEach((block, shard) => blocks.set(`profiles-${shard}`, block));
  return blocks;
}
