// Writes a sample's two tables again, with one row for each molecule in place of its reads.
import { join } from 'node:path';
import {
  readTargets,
  writeTargets,
  type Annotation,
} from '../../lib/exchange/annotated/annotated.ts';
import { CallTable, PREDICTIONS } from '../../lib/exchange/annotated/calls.ts';
import {
  forEachRead,
  hasTailTypes,
  keepCalls,
  openClasses,
  writeSampleTables,
  type ClassifiedRead,
} from '../../lib/exchange/annotated/reads.ts';
import { sampleFiles } from '../../lib/exchange/results/layout.ts';
import { MOLECULE_FILES, type MoleculeSummary } from '../../lib/exchange/results/molecules.ts';
import { TableWriter, type Cell } from '../../lib/formats/tables/write.ts';
import type { Give } from '../../lib/passes/passes.ts';
import type { SampleInput } from '../sample.ts';
import { NONE } from './buckets.ts';
import { consensusOf, type Consensus } from './consensus.ts';
import {
  findMolecules,
  spokesmanOf,
  summarise,
  type Evidence,
  type Molecules,
} from './molecules.ts';
import { SampleReads, type Tail } from './reads.ts';

export interface CollapseJob extends SampleInput, Evidence {
  annotation: Annotation;
  /** For the new tables and their targets, and the sample's parts of the tables of molecules. */
  folder: string;
}

/** Makes the read stand for its molecule. One that has no copy stays exactly as it is. */
function takeConsensus(read: ClassifiedRead, tails: Tail[]): Consensus {
  if (tails.length === 1) {
    const calls = read.calls.map((call) => ({ ...call, reads: 1 }));
    calls.sort((a, b) => a.position - b.position || a.residue - b.residue);
    return { length: read.length, calls, agreeingReads: 1 };
  }
  const consensus = consensusOf(tails);
  read.length = consensus.length;
  if (consensus.calls.length > 0) [read.class, read.comment] = ['decorated', 'YAY'];
  keepCalls(read, consensus.calls);
  return consensus;
}

function tailCells({ length, calls, agreeingReads }: Consensus, tails: Tail[]): Cell[] {
  const lengths = tails.map((tail) => tail.length).filter((one) => !Number.isNaN(one));
  return [
    length,
    lengths.reduce((least, one) => Math.min(least, one), lengths[0] ?? NaN),
    lengths.reduce((most, one) => Math.max(most, one), lengths[0] ?? NaN),
    calls.map(({ residue, position }) => `${PREDICTIONS[residue]}${position}`).join(':') ||
      undefined,
    calls.map(({ reads }) => reads).join(':') || undefined,
    agreeingReads,
  ];
}

/** Gives the targets of the rows that it wrote. Reads that failed QC keep their rows. */
async function writeMolecules(
  { sample, annotation, classes, folder, hasComposition }: CollapseJob,
  calls: CallTable,
  reads: SampleReads,
  { founders, members, umiOf, duplexes }: Molecules,
): Promise<Uint32Array> {
  const table = await openClasses(classes);
  const ofMolecules = new TableWriter(join(folder, MOLECULE_FILES.molecules));
  const ofMembers = new TableWriter(join(folder, MOLECULE_FILES.members));
  const mateOf = (read: number): number => duplexes?.mates[read] ?? NONE;
  const isSpokesman = new Uint8Array(reads.size);
  const kept = new Uint32Array(reads.size);
  let [nextRow, rowsKept] = [0, 0];

  function describe(read: ClassifiedRead, row: number, own: Uint32Array): Cell[] {
    const tails = Array.from(own, (member) => reads.tailOf(member));
    const { transcript } = annotation.targets[reads.targets[row]!]!;
    const paired = own.reduce((count, member) => count + Number(mateOf(member) !== NONE), 0);
    const ofTail = tailCells(takeConsensus(read, tails), tails);
    if (!hasComposition) ofTail[ofTail.length - 1] = undefined;
    const { id } = annotation.transcripts[transcript]!;
    return [read.name, id, umiOf?.(founders[row]!), own.length, paired / 2, ...ofTail];
  }

  /** Whether the row stays. A molecule or a pair is numbered by the row of its first read. */
  function visit(read: ClassifiedRead, row: number): boolean {
    if (!reads.isCounted(row)) return true;
    if (founders[row] === NONE) {
      ofMembers.write([sample.name, read.name, undefined, undefined]);
      return false;
    }
    const [own, mate] = [members.of(founders[row]!), mateOf(row)];
    const molecule = own[0]! + 1;
    const pair = mate === NONE ? undefined : Math.min(row, mate) + 1;
    ofMembers.write([sample.name, read.name, molecule, pair]);
    if (row === own[0]) isSpokesman[spokesmanOf(own, reads)] = 1;
    if (isSpokesman[row] === 0) return false;
    ofMolecules.write([sample.name, molecule, ...describe(read, row, own)]);
    return true;
  }

  try {
    await writeSampleTables(sampleFiles(folder), hasTailTypes(table), (write) =>
      forEachRead(table, calls, reads.targets, (read, target) => {
        if (!visit(read, nextRow++)) return;
        write(read);
        kept[rowsKept++] = target;
      }),
    );
    ofMolecules.commit();
    ofMembers.commit();
  } finally {
    ofMolecules.discard();
    ofMembers.discard();
  }
  return kept.subarray(0, rowsKept);
}

export async function collapseSample(job: CollapseJob, give: Give<MoleculeSummary>): Promise<void> {
  const { sample, annotation } = job;
  const calls = await CallTable.read(job.residues);
  const targets = readTargets(job.annotated, sample);
  const reads = await SampleReads.read({ ...job, calls }, targets, annotation);
  const molecules = await findMolecules(reads, job);
  await writeTargets(job.folder, sample, await writeMolecules(job, calls, reads, molecules));
  give(summarise(reads, molecules, job.hasComposition));
}
