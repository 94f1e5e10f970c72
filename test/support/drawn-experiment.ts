// Experiments with known truth, drawn read by read and taken as far as the report's numbers.
import { join } from 'node:path';
import { normal, poisson } from '../../bench/analysis/draws.ts';
import { writeFileAtomic } from '../../steps/lib/files/atomic.ts';
import type { AnalysisOptions } from '../../steps/lib/options/analysis.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { gatherExperiment, type Experiment } from '../../steps/report/gather/experiment.ts';
import { pageHtml } from '../../steps/report/html.ts';
import { packExperiment } from '../../steps/report/pack.ts';
import { analyseReads, DEFAULTS, fileOf, type TestRead, type TestSample } from './analysis.ts';
import { scratch } from './run.ts';

export interface Drawing {
  /** A letter for each sample. */
  groups: string;
  /** The same, for the sheet's column `batch`. */
  batches?: string;
  transcripts: number;
  depth: (transcript: number) => number;
  /** Factors on a transcript's usual rate and length in one sample. */
  effect?: (transcript: number, sample: number) => { rate?: number; length?: number };
}

/** Residues in a nucleotide of tail. */
const RATE = 0.005;
/** Standard deviations of natural logs: between replicates, and between reads. */
const NOISE = { rate: 0.1, length: 0.03, read: 0.3 };

export function drawSamples(seed: string, drawing: Drawing): TestSample[] {
  const { groups, batches, transcripts, depth, effect } = drawing;
  const random = seededRandom(seed);
  const about = (value: number, spread: number) => value * Math.exp(spread * normal(random));
  return [...groups].map((group, sample) => ({
    name: `${group}${sample + 1}`,
    group,
    columns: batches ? { batch: batches[sample] } : undefined,
    reads: Array.from({ length: transcripts }, (_, transcript) => {
      const { rate = 1, length = 1 } = effect?.(transcript, sample) ?? {};
      const own = {
        rate: about(RATE * rate, NOISE.rate),
        length: about(80 * length, NOISE.length),
      };
      return Array.from({ length: depth(transcript) }, (): TestRead => {
        const length = Math.round(about(own.length, NOISE.read));
        const calls = Array.from(
          { length: poisson(own.rate * length, random) },
          () => `${'CGU'[Math.floor(3 * random())]}${1 + Math.floor(length * random())}`,
        );
        return { contig: `T${transcript}`, length, calls: calls.join(':') };
      });
    }).flat(),
  }));
}

export async function gathered(given: TestSample[], chosen: Partial<AnalysisOptions> = {}) {
  const options = { ...DEFAULTS, skipReclassify: true, permutations: 200, ...chosen };
  const { outdir, samples, sampleDirs, findings, table } = await analyseReads(given, options);
  const parameters = Object.fromEntries(
    Object.entries(options).map(([key, value]) => [
      key.replace(/[A-Z]/g, (letter) => `_${letter.toLowerCase()}`),
      value,
    ]),
  );
  const json = (content: object) => fileOf(JSON.stringify({ formatVersion: 1, ...content }));
  const experiment = await gatherExperiment({
    sheet: json({ samples }),
    runInfo: json({ runner: 'foxtail', versions: {}, models: [], parameters }),
    analysis: outdir,
    sampleDirs,
  });
  return { given, experiment, findings, table, trust: experiment.overview.trust! };
}

export function pageOf({ experiment }: { experiment: Experiment }, mostBytes?: number) {
  const path = join(scratch(), 'report.html');
  writeFileAtomic(path, pageHtml(packExperiment(experiment, mostBytes)));
  return path;
}
