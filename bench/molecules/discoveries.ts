// The analysis of one amplified experiment, by molecule and by read, against what was planted.
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { sampleFiles } from '../../steps/lib/exchange/results/layout.ts';
import { writeJson } from '../../steps/lib/files/json.ts';
import { analysisOptions } from '../../steps/lib/options/analysis.ts';
import { parseArguments } from '../../steps/lib/options/parse.ts';
import { analyse } from '../../steps/runner/analysis.ts';
import { differsInLength, differsInRate, writeExperiment, type Scenario } from './experiment.ts';

const DEFAULTS = parseArguments({ name: 'bench', summary: '', options: analysisOptions }, []);

/** Means over the experiments. */
export interface Score {
  fdr: number;
  power: number;
}

export type Scores = Record<'byMolecule' | 'byRead', Record<'composition' | 'length', Score>>;

export async function scoreExperiments(
  scratch: string,
  scenario: Scenario,
  experiments: number,
): Promise<Scores> {
  const none = (): Scores['byRead'] => ({
    composition: { fdr: 0, power: 0 },
    length: { fdr: 0, power: 0 },
  });
  const scores = { byMolecule: none(), byRead: none() };
  function add(score: Score, list: { id: string }[], differs: (index: number) => boolean): void {
    const found = list.filter(({ id }) => differs(Number(id.slice('tx'.length)))).length;
    score.fdr += (list.length - found) / Math.max(1, list.length) / experiments;
    score.power += found / (scenario.transcripts / 10) / experiments;
  }
  for (let seed = 1; seed <= experiments; seed++) {
    const work = mkdtempSync(join(scratch, 'amplified-'));
    const { qcs, ...experiment } = await writeExperiment(work, scenario, { seed });
    for (const [way, own] of Object.entries(scores)) {
      for (const [index, qc] of way === 'byRead' ? qcs.entries() : []) {
        writeJson(sampleFiles(experiment.sampleDirs[index]!).qc, { ...qc, umis: undefined });
      }
      const options = { ...DEFAULTS, skipReclassify: true, permutations: 200, threads: 1 };
      const folders = { workdir: work, outdir: join(work, way) };
      const [comparison] = (await analyse({ ...experiment, ...folders, options })).comparisons;
      add(own.composition, comparison!.differing, differsInRate);
      add(own.length, comparison!.tailLength.shifted, differsInLength);
    }
    rmSync(work, { recursive: true });
  }
  return scores;
}
