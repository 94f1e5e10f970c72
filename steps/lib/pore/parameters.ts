// Everything that a lab's own standards could change, as plain data.
import type { SignalRun } from '../formats/signal/source.ts';
import * as tables from './levels.ts';

export interface Pore extends tables.Levels {
  basesPerSecond: number;
  /** How many raw samples make one point, by their median. */
  samplesPerPoint: 3 | 4;
  /**
   * The tail's level in pA at which the steps hold; they grow in proportion to it. Null for DNA,
   * whose runs differ from the tables by a shift.
   */
  tailLevel: number | null;
  /** How far one visit of a k-mer lies from the table: so many pA, and a share of its step. */
  levelSpread: { fixed: number; share: number };
  isRna: boolean;
}

const RNA = {
  samplesPerPoint: 4,
  levelSpread: { fixed: 2.2, share: 0.1 },
  isRna: true,
} as const;
const DNA = {
  samplesPerPoint: 3,
  tailLevel: null,
  levelSpread: { fixed: 1, share: 0.1 },
  isRna: false,
} as const;

const PORES = {
  rna002: { ...RNA, ...tables.RNA002, basesPerSecond: 90, tailLevel: 108.9 },
  rna004: {
    ...RNA,
    ...tables.RNA004,
    basesPerSecond: 130,
    tailLevel: 84,
    levelSpread: { fixed: 1.8, share: 0.08 },
  },
  'r10.4.1-polyA': { ...DNA, ...tables.R10_POLY_A, basesPerSecond: 400 },
  'r10.4.1-polyT': { ...DNA, ...tables.R10_POLY_T, basesPerSecond: 400 },
  'r9.4.1-polyA': { ...DNA, ...tables.R9_POLY_A, basesPerSecond: 450 },
  'r9.4.1-polyT': { ...DNA, ...tables.R9_POLY_T, basesPerSecond: 450 },
} satisfies Record<string, Pore>;
export type PoreName = keyof typeof PORES;

export interface PoreParameters {
  /** A residue is called when the probability that it exists reaches this. */
  threshold: number;
  /** The prior chance of a residue: alone, straight after another, and a few bases after one. */
  residueRate: number;
  neighbourRate: number;
  nearbyRate: number;
  pores: Record<PoreName, Pore>;
}

export const DEFAULT_PARAMETERS: PoreParameters = {
  threshold: 0.5,
  residueRate: 0.001,
  neighbourRate: 0.05,
  nearbyRate: 0.003,
  pores: PORES,
};

/** RNA002 is sampled at about 3 kHz and RNA004 at 4. Only R10.4.1 is sampled at 5 kHz. */
const FASTEST_RNA002_RATE = 3500;
const FASTEST_R9_RATE = 4500;
/** Kits for R10.4.1 have 114 in their name, and those for R9.4.1 have 108 to 111. */
const R9_KIT = /[a-z]1(08|09|10|11)/i;
const R9_FLOW_CELL = /MIN106|PRO00[12]|FLG001/i;

/** `tailType` is "" for direct RNA. */
export function poreOf(
  { kit, sampleRate, flowCellType = '' }: SignalRun,
  tailType: string,
): PoreName {
  if (tailType !== 'polyA' && tailType !== 'polyT') {
    return sampleRate > FASTEST_RNA002_RATE ? 'rna004' : 'rna002';
  }
  const isR9 =
    sampleRate < FASTEST_R9_RATE && (R9_KIT.test(kit) || R9_FLOW_CELL.test(flowCellType));
  return `${isR9 ? 'r9.4.1' : 'r10.4.1'}-${tailType}`;
}
