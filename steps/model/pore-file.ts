// The file that `foxtail calibrate --fit` writes and --model takes: what differs from the pore
// caller's own parameters. People may edit it, so all of it is checked.
import { badFile, messageOf } from '../lib/errors.ts';
import { RESIDUES, type Residue } from '../lib/exchange/results/labels.ts';
import { LEAST_PROBABILITY } from '../lib/pore/arrivals.ts';
import { DEFAULT_PARAMETERS, type PoreName, type PoreParameters } from '../lib/pore/parameters.ts';

export const PORE_FILE_FORMAT = 'foxtail pore model 1';

export type FittedLevels = Partial<Record<PoreName, Partial<Record<Residue, number[]>>>>;

export interface PoreFile {
  format: typeof PORE_FILE_FORMAT;
  threshold: number;
  /** A residue's steps in pA from the tail's level, in the order of time. */
  levels: FittedLevels;
  /** The version that fitted it, for people. */
  foxtail?: string;
}

/** In pA. No pore moves the current further, and the caller cannot see a residue that moves it less. */
const STEPS = { most: 150, leastPeak: 2 };

const isRecord = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);

export function areSteps(steps: unknown, places: number): boolean {
  if (!Array.isArray(steps) || steps.length !== places) return false;
  const peak = Math.max(...steps.map((step) => (typeof step === 'number' ? Math.abs(step) : NaN)));
  return peak >= STEPS.leastPeak && peak <= STEPS.most;
}

function faultOfLevels(name: string, levels: unknown): string | undefined {
  const { pores } = DEFAULT_PARAMETERS;
  if (!Object.hasOwn(pores, name)) return `"${name}" is none of ${Object.keys(pores).join(', ')}`;
  if (!isRecord(levels)) return `the levels of ${name} are not listed by residue`;
  const places = pores[name as PoreName].single.C.length;
  const wrong = Object.keys(levels).find(
    (base) => !RESIDUES.includes(base as Residue) || !areSteps(levels[base], places),
  );
  if (wrong === undefined) return undefined;
  const rule = `${places} steps in pA, the largest from ${STEPS.leastPeak} to ${STEPS.most}`;
  return `"${wrong}" of ${name} is not C, G or U with ${rule}`;
}

function faultOf(file: unknown): string | undefined {
  if (!isRecord(file) || file.format !== PORE_FILE_FORMAT) {
    return `this is not a model of the pore caller, whose "format" is "${PORE_FILE_FORMAT}"`;
  }
  const { threshold, levels } = file;
  if (!(typeof threshold === 'number' && threshold >= LEAST_PROBABILITY && threshold < 1)) {
    return `"threshold" is not a number of at least ${LEAST_PROBABILITY} and under 1`;
  }
  if (!isRecord(levels)) return '"levels" is missing';
  return Object.entries(levels)
    .map(([name, own]) => faultOfLevels(name, own))
    .find(Boolean);
}

export function parsePoreFile(path: string, text: string): PoreFile {
  const remedy = 'Give the pore-model.json that `foxtail calibrate --fit` wrote.';
  let file: unknown;
  try {
    file = JSON.parse(text.trim());
  } catch (error) {
    throw badFile(path, `this is not valid JSON (${messageOf(error)})`, remedy);
  }
  const fault = faultOf(file);
  if (fault) throw badFile(path, fault, remedy);
  return file as PoreFile;
}

export function parametersOf({ threshold, levels }: PoreFile): PoreParameters {
  const pores = Object.entries(DEFAULT_PARAMETERS.pores).map(([name, pore]) => [
    name,
    { ...pore, single: { ...pore.single, ...levels[name as PoreName] } },
  ]);
  return {
    ...DEFAULT_PARAMETERS,
    threshold,
    pores: Object.fromEntries(pores) as PoreParameters['pores'],
  };
}
