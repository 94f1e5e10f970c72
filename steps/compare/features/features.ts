// --features: which properties of a transcript predict its residues. Writes features.tsv.
import { join } from 'node:path';
import {
  ANALYSIS_FILES,
  FEATURE_COLUMNS,
  type FeatureFindings,
  type Findings,
} from '../../lib/exchange/results/analysis.ts';
import { writeTable, type Cell } from '../../lib/formats/tables/write.ts';
import type { CompareOptions } from '../../lib/options/analysis.ts';
import { drawSplits, multiSplit } from '../../lib/stats/features/multi-split.ts';
import { seededRandom } from '../../lib/stats/random.ts';
import { grouped } from '../../lib/wording.ts';
import { baseOfFindings, type Contrast } from '../methods/method.ts';
import type { Listed, Pool } from '../summaries.ts';
import type { Described } from './describe.ts';
import { FEWEST_RESIDUES, responsesOf, type Response } from './responses.ts';

const FEWEST_GENES = 200;

export interface FeatureSetting {
  described: Described;
  /** The samples that have signal, if any has. */
  pool?: Pool;
  transcripts: Listed[];
  contrasts: Contrast[];
}

/** The deepest of each. Isoforms share their ends, and would tell one half about the other. */
function oneOfEachGene(transcripts: Listed[], { counts }: Pool): Listed[] {
  const chosen = new Map<string, Listed>();
  for (const one of transcripts) {
    const other = chosen.get(one.geneId ?? one.symbol);
    if (!other || counts.reads(one.index) > counts.reads(other.index))
      chosen.set(one.geneId ?? one.symbol, one);
  }
  return [...chosen.values()];
}

function explainTooFew({ names, values }: Response, { lacks }: Described, genes: number): string {
  const lacking = (what: string): number =>
    [...values.keys()].filter((one) => lacks(one) === what).length;
  const [sequence, row] = [lacking('sequence'), lacking('row')];
  return [
    `--features was not applied to ${names ? `${names[1]} against ${names[0]}` : 'the rate of residues'}.`,
    `It needs ${FEWEST_GENES} genes with reads enough to expect ${FEWEST_RESIDUES} residues, and has ${grouped(genes)}.`,
    sequence > 0 &&
      `--reference lacks the sequence of ${grouped(sequence)} more: it must be the transcripts that the reads were aligned to, and no genome.`,
    row > 0 && `The table has no complete row for ${grouped(row)} more.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function testFeatures(
  { names, values }: Response,
  rows: Listed[],
  { described, pool }: Required<FeatureSetting>,
  seed: number,
): FeatureFindings {
  const features = described.names.map(() => new Float32Array(rows.length));
  rows.forEach((one, row) =>
    described.valuesOf(one, pool).forEach((value, at) => (features[at]![row] = value)),
  );
  const response = rows.map((one) => values.get(one)!);
  const splits = drawSplits(rows.length, seededRandom(seed, 'features', names?.[1] ?? ''));
  const predictors = multiSplit({ features, response }, splits)
    .map((test, at) => ({ feature: described.names[at]!, ...test }))
    .sort((a, b) => a.p - b.p || b.share - a.share);
  const [condition1, condition2] = names ?? [];
  return { condition1, condition2, genes: rows.length, tested: features.length, predictors };
}

/** Without a setting, the table has its header alone. */
export function writeFeatures(
  setting: FeatureSetting | undefined,
  options: CompareOptions & { outdir: string },
): Pick<Findings, 'features' | 'warnings'> {
  const { alpha, seed, outdir } = options;
  const base = baseOfFindings(options);
  const found: FeatureFindings[] = [];
  const warnings: string[] = [];
  if (setting?.pool) {
    const { pool, transcripts, contrasts, described } = setting;
    for (const response of responsesOf(pool, transcripts, contrasts, base)) {
      const rows = oneOfEachGene(
        [...response.values.keys()].filter((one) => !described.lacks(one)),
        pool,
      );
      if (rows.length < FEWEST_GENES)
        warnings.push(explainTooFew(response, described, rows.length));
      else found.push(testFeatures(response, rows, { ...setting, pool }, seed));
    }
  } else if (setting) warnings.push('--features was not applied, as no sample has signal.');

  const rows = found.flatMap(({ condition1, condition2, genes, predictors }) =>
    predictors.map(({ feature, p, share, coefficient }): Cell[] => [
      ...[condition2 === undefined ? 'log_rate' : 'log_ratio', condition1, condition2, base],
      ...[feature, p, p < alpha ? `FWER<${alpha}` : 'NotSig', share, coefficient, genes],
    ]),
  );
  writeTable(join(outdir, ANALYSIS_FILES.features), FEATURE_COLUMNS, rows);
  const features = found.map((one) => ({
    ...one,
    predictors: one.predictors.filter(({ p }) => p < alpha),
  }));
  return { features: found.length > 0 ? features : undefined, warnings };
}
