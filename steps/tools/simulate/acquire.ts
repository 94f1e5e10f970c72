// One POD5 read: a molecule, or two that the sequencer failed to part.
import { createHash } from 'node:crypto';
import type { Random } from '../../lib/stats/random.ts';
import { CHEMISTRIES } from './chemistry.ts';
import { asUuid, between, logNormal, randomUuid } from './draw.ts';
import type { Molecule, ReadKind } from './molecule.ts';
import type { Settings } from './options.ts';
import { DNA_FRONT_TRIM, passCdna, passRna, type Passage } from './pore.ts';
import { Trace } from './trace.ts';

export interface SimulatedRead {
  id: string;
  molecule: Molecule;
  passage: Passage;
  /** The read of the duplex's other strand. */
  mateId?: string;
}

/** What reaches the pore. */
export interface Supply {
  kinds: (random: Random) => ReadKind[];
  molecule: (random: Random, kind: ReadKind) => Molecule;
}

export interface Acquisition {
  id: string;
  channel: number;
  well: number;
  calibration: { offset: number; scale: number };
  samples: Int16Array;
  reads: SimulatedRead[];
}

export const CHANNELS = 512;
export const WELLS = 4;
export const CHANCES = { split: 0.035, unmapped: 0.04, tailless: 0.05 };
const GAIN_SPREAD = 0.035;

export function drawKinds(random: Random, mostReads: number): ReadKind[] {
  const draw = random();
  if (draw < CHANCES.unmapped) return ['unmapped'];
  if (draw < CHANCES.unmapped + CHANCES.tailless) return ['tailless'];
  return draw > 1 - CHANCES.split && mostReads >= 2 ? ['split', 'split'] : ['normal'];
}

/** As Dorado names the pieces of a split read. */
function childId(parentId: string, index: number): string {
  return asUuid(createHash('sha256').update(`${parentId}${index}`).digest());
}

export function acquire(
  random: Random,
  supply: Supply,
  { library, cdnaResidues }: Settings,
): Acquisition {
  const { openPore, body, calibration: nominal } = CHEMISTRIES[library];
  const id = randomUuid(random);
  const calibration = { ...nominal, offset: nominal.offset + between(random, -10, 10) };
  const trace = new Trace(random, calibration, logNormal(random, 1, GAIN_SPREAD));
  if (library === 'cdna') trace.hold(openPore, body.noise, DNA_FRONT_TRIM);

  const reads = supply.kinds(random).map((kind, index): SimulatedRead => {
    if (index > 0) trace.hold(openPore, body.noise, between(random, 40, 200));
    const molecule = supply.molecule(random, kind);
    const passage =
      library === 'drs'
        ? passRna(trace, random, molecule)
        : passCdna(trace, random, molecule, cdnaResidues === 'levels');
    return { id: kind === 'split' ? childId(id, index) : id, molecule, passage };
  });
  const [channel, well] = [between(random, 1, CHANNELS), between(random, 1, WELLS)];
  return { id, channel, well, calibration, samples: trace.samples(), reads };
}
