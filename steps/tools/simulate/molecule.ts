// One molecule, before the pore sees it.
import { UMI_PATTERN } from '../../lib/primers/kits.ts';
import type { Random } from '../../lib/stats/random.ts';
import { RESIDUES, type Residue } from '../../lib/exchange/results/labels.ts';
import type { Library } from '../../lib/exchange/sheet.ts';
import { CHEMISTRIES } from './chemistry.ts';
import type { TailProfile, Transcript, TranscriptPool } from './design.ts';
import { between, clamp, logNormal, poisson, randomBases } from './draw.ts';

/** A split read is a normal one that shares its signal with another. */
export type ReadKind = 'normal' | 'split' | 'unmapped' | 'tailless';

export interface PlantedResidue {
  base: Residue;
  /** From 1 at the tail's 5' end. */
  position: number;
}

export interface Molecule {
  kind: ReadKind;
  /** Absent for an unmapped read. */
  transcript?: Transcript;
  /** The transcript's last bases, 5' to 3'. */
  body: string;
  tailLength: number;
  /** By rising position. */
  residues: PlantedResidue[];
  /** polyT is the antisense strand of cDNA. */
  tailType: 'polyA' | 'polyT';
  /** The RNA that it was copied from, where the simulation keeps track of that. */
  origin?: { id: string; umi: string };
}

const TAIL_LENGTH = { spread: 0.35, shortest: 25, longest: 400 };
/** Direct RNA reads start at the 3' end and mostly stop short of the other. */
const RNA_BODY = { median: 470, spread: 0.35, shortest: 150 };
/** In samples. Residues keep clear of the tail's ends and of each other's windows. */
const CLEARANCE = { fromEnd: 130, fromResidue: 330 };
const PLACING_TRIES = 20;

export function drawMolecule(
  random: Random,
  pool: TranscriptPool,
  library: Library,
  kind: ReadKind,
): Molecule {
  const { transcript, tail } = pool(random);
  const { sequence } = transcript;
  const readLength = Math.max(
    logNormal(random, RNA_BODY.median, RNA_BODY.spread),
    RNA_BODY.shortest,
  );
  const body = library === 'drs' ? sequence.slice(-readLength) : sequence;
  const drawnLength = Math.round(logNormal(random, tail.medianLength, TAIL_LENGTH.spread));
  const tailLength = clamp(drawnLength, TAIL_LENGTH.shortest, TAIL_LENGTH.longest);
  return {
    kind,
    ...(kind === 'unmapped' ? { body: randomBases(random, body.length) } : { transcript, body }),
    ...(kind === 'tailless'
      ? { tailLength: 0, residues: [] }
      : { tailLength, residues: plantResidues(random, tail, tailLength, library) }),
    tailType: library === 'cdna' ? drawStrand(random) : 'polyA',
  };
}

export function drawUmi(random: Random): string {
  return UMI_PATTERN.replace(/V/g, () => randomBases(random, 1, 'ACG'));
}

export function drawStrand(random: Random): Molecule['tailType'] {
  return random() < 0.5 ? 'polyT' : 'polyA';
}

function plantResidues(
  random: Random,
  { rates }: TailProfile,
  tailLength: number,
  library: Library,
): PlantedResidue[] {
  const { samplesPerBase } = CHEMISTRIES[library];
  const margin = Math.ceil(CLEARANCE.fromEnd / samplesPerBase);
  const spacing = CLEARANCE.fromResidue / samplesPerBase;
  // Shuffled, or a crowded tail would always lose the same base.
  const wanted = RESIDUES.flatMap((base) =>
    Array.from({ length: poisson(random, rates[base]) }, () => ({ base, order: random() })),
  ).sort((a, b) => a.order - b.order);

  const planted: PlantedResidue[] = [];
  for (const { base } of wanted) {
    for (let tries = 0; tries < PLACING_TRIES; tries++) {
      const position = between(random, margin, tailLength - margin);
      if (planted.some((other) => Math.abs(other.position - position) < spacing)) continue;
      planted.push({ base, position });
      break;
    }
  }
  return planted.sort((a, b) => a.position - b.position);
}
