// A sample's molecules, and the tally of them.
import type { MoleculeSummary } from '../../lib/exchange/results/molecules.ts';
import { AgreementTally } from './agreement.ts';
import { Buckets, NONE } from './buckets.ts';
import { groupReads } from './by-umi.ts';
import { joinDuplexes, type Duplexes } from './duplexes.ts';
import { STRANDS, type SampleReads } from './reads.ts';

const SIZES_COUNTED = 10;

export interface Evidence {
  classes: string;
  /** The table that has the UMIs, if they are used. */
  details?: string;
  pairFiles: string[];
}

export interface Molecules {
  /** For each read, the key of its molecule, or NONE. */
  founders: Int32Array;
  members: Buckets;
  umiOf?: (founder: number) => string;
  duplexes?: Duplexes;
}

export async function findMolecules(
  reads: SampleReads,
  { classes, details, pairFiles }: Evidence,
): Promise<Molecules> {
  const byUmi = details === undefined ? undefined : await groupReads(details, reads);
  const founders =
    byUmi?.founders ??
    new Int32Array(reads.size).map((_, read) => (reads.isCounted(read) ? read : NONE));
  const duplexes =
    pairFiles.length > 0 ? await joinDuplexes(pairFiles, classes, reads, founders) : undefined;
  const members = new Buckets(reads.size, reads.size, (read) => founders[read]!);
  return { founders, members, umiOf: byUmi?.umiOf, duplexes };
}

/** The first read among those with the molecule's commonest target. */
export function spokesmanOf(members: Uint32Array, { targets }: SampleReads): number {
  const first = members[0]!;
  if (members.every((read) => targets[read] === targets[first])) return first;
  const counts = new Map<number, number>();
  for (const read of members) counts.set(targets[read]!, (counts.get(targets[read]!) ?? 0) + 1);
  const countOf = (read: number): number => counts.get(targets[read]!)!;
  return members.reduce((best, read) => (countOf(read) > countOf(best) ? read : best));
}

export function summarise(
  reads: SampleReads,
  { founders, members, umiOf, duplexes }: Molecules,
  hasComposition: boolean,
): MoleculeSummary {
  const bySize = new Array<number>(SIZES_COUNTED).fill(0);
  const summary = { reads: 0, withoutUmi: 0, molecules: 0, bySize, mostReads: 0 };
  const [copies, strands] = [
    new AgreementTally(hasComposition),
    new AgreementTally(hasComposition),
  ];
  for (let read = 0; read < reads.size; read++) {
    if (!reads.isCounted(read)) continue;
    summary.reads++;
    if (founders[read] === NONE) {
      summary.withoutUmi++;
      continue;
    }
    const mate = duplexes?.mates[read] ?? NONE;
    if (reads.strands[read] === STRANDS.polyA && reads.strands[mate] === STRANDS.polyT) {
      strands.add(reads.tailOf(read), reads.tailOf(mate));
    }
    const own = members.of(founders[read]!);
    if (own[0] !== read) continue;
    summary.molecules++;
    bySize[Math.min(own.length, SIZES_COUNTED) - 1]!++;
    summary.mostReads = Math.max(summary.mostReads, own.length);
    // One comparison a molecule, so that one of many copies weighs no more than another.
    const copy = own[own[1] === mate ? 2 : 1];
    if (copy !== undefined) copies.add(reads.tailOf(read), reads.tailOf(copy));
  }
  return {
    ...summary,
    copies: umiOf && copies.result(),
    duplex: duplexes && { ...duplexes.tally, strands: strands.result() },
  };
}
