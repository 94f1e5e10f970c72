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

/** With the code, which is under 0.5 MB, the page stays under 10 MB. */
const MOST_BYTES = 9_300_000;

/** By name: gzipped JSON, in base 64. */
export type PackedBlocks = Map<string, string>;

function packColumns<Key extends string>(
  columns: Record<Key, Float64Array>,
  count: number,
): Record<Key, string> {
  const entries = Object.entries<Float64Array>(columns);
  const packed = entries.map(([key, values]) => [key, packNumbers(values.subarray(0, count))]);
  return Object.fromEntries(packed) as Record<Key, string>;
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

function packFirst(experiment: Experiment, count: number): PackedBlocks {
  const blocks: PackedBlocks = new Map();
  function add<Name extends keyof Blocks>(name: Name, block: Blocks[Name]): void {
    blocks.set(name, gzipSync(JSON.stringify(block)).toString('base64'));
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
  for (let first = 0; first < count; first += TRANSCRIPTS_IN_SHARD) {
    const length = Math.min(TRANSCRIPTS_IN_SHARD, count - first);
    const details = Array.from({ length }, (_, index) => detailOf(experiment, first + index));
    add(`details-${first / TRANSCRIPTS_IN_SHARD}`, details);
  }
  return blocks;
}

/** Leaves out the last transcripts, which have the fewest reads, until the rest fit. */
export function packExperiment(experiment: Experiment, mostBytes = MOST_BYTES): PackedBlocks {
  for (let count = experiment.transcripts.ids.length; ;) {
    const blocks = packFirst(experiment, count);
    const bytes = [...blocks.values()].reduce((sum, block) => sum + block.length, 0);
    if (bytes <= mostBytes || count === 0) return blocks;
    count = Math.floor((0.95 * count * mostBytes) / bytes);
  }
}
