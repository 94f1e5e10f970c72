// A sample of reads with known tails, as files.
import { join } from 'node:path';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { DNA_HEADER, molecule, recordFor, type Steps, type Strand } from './molecules.ts';
import { scratch } from './run.ts';
import { bamOf, HEADER, pod5Of } from './sample.ts';
import { testId } from './signal.ts';

export interface Kind {
  tail: string;
  count: number;
  /** By default tx1. "" is unaligned. */
  contig?: string;
  /** The bases that `pa` covers; by default all. */
  covered?: number[][];
  strand?: Strand;
  steps?: Steps;
}

/** `kindOf` tells a read's kind by its name. */
export async function sampleOf(seed: string, kinds: Kind[]) {
  const random = seededRandom('known tails', seed);
  const made = kinds.flatMap((kind, index) =>
    Array.from({ length: kind.count }, (_, copy) => ({
      kind,
      one: molecule(random, testId(seed, index, copy), kind.tail, kind.strand, kind.steps),
    })),
  );
  const records = made.map(({ kind: { covered, contig = 'tx1' }, one }) =>
    recordFor(one, covered, contig ? { contig } : { contig: undefined, cigar: undefined, mapq: 0 }),
  );
  const contigs = new Set(records.flatMap(({ contig }) => contig ?? []));
  const header = [
    ...(kinds[0].strand ? DNA_HEADER : HEADER.filter((line) => !line.startsWith('@SQ'))),
    ...[...contigs].map((contig) => `@SQ\tSN:${contig}\tLN:1000`),
  ];
  const folder = scratch();
  return {
    folder,
    reads: bamOf(records, header, join(folder, 'calls.bam')),
    pod5: await pod5Of(
      made.map(({ one }) => one.read),
      join(folder, 'signal.pod5'),
    ),
    kindOf: new Map(made.map(({ kind, one }) => [one.read.read_id, kind])),
  };
}
