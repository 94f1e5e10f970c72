import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { normal, poisson } from '../../bench/analysis/draws.ts';
import { drawEnd } from '../../bench/analysis/methods/features.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { fileOf, tsv, writeTables } from '../support/analysis.ts';
import { testNeeding } from '../support/needs.ts';
import { run } from '../support/report-runs.ts';
import { readTsv, scratch } from '../support/run.ts';
import { hasNextflow, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun } from './support/results.ts';
import { writeSheet } from './support/sheets.ts';

/** 3 against 3 samples of 220 transcripts, whose rates follow a score. T0 is off in one sample. */
function scoredExperiment() {
  const random = seededRandom('scored');
  const scores = Array.from({ length: 220 }, () => normal(random));
  const rows = [...'AAABBB'].map((group, sample) => {
    const reads = Array.from({ length: 6 * scores.length }, (_, read) => {
      const at = read % scores.length;
      const count = poisson(0.6 * Math.exp(0.3 * scores[at]), random);
      return {
        contig: `T${at}`,
        length: Math.round((at === 0 && sample === 4 ? 240 : 80) * Math.exp(0.1 * normal(random))),
        calls: Array.from({ length: count }, (_, call) => `G${10 + call}`).join(':'),
      };
    });
    const { classes, residues } = writeTables(reads);
    return { sample: `s${sample}`, group, class_path: classes, residue_path: residues };
  });
  const ends = scores.map((_, at) => `>T${at}\n${drawEnd(random)}\n`);
  const table = tsv([['transcript_id', 'score'], ...scores.map((score, at) => [`T${at}`, score])]);
  return [
    ...['--input', writeSheet(scratch(), rows), '--reference', fileOf(ends.join(''), 'tx.fa')],
    ...['--features', fileOf(table, 'own features.tsv'), '--adjust', 'dbh', '--drop_outliers'],
    ...['--skip_reclassify', '--permutations', 200],
  ];
}

testNeeding(
  [hasNextflow],
  'the further methods depend on the seed, and not on the runner',
  async () => {
    const args = scoredExperiment();
    const launch = new Launch();
    await launch.run(...args, '--seed', 7);
    await expectSameAsFoxtailRun(launch.results, [...args, '--seed', 7, '--threads', 3]);
    const [features, lengths] = ['features', 'lengths'].map((name) => `analysis/${name}.tsv`);
    const [best] = readTsv(join(launch.results, features));
    expect(best).toMatchObject({ feature: 'score', significance: 'FWER<0.05' });
    expect(readTsv(join(launch.results, lengths))).toContainEqual(
      expect.objectContaining({
        ensembl_transcript_id_short: 'T0',
        dropped_sample: 's4',
        padj: 'NA',
      }),
    );
    expect(readFileSync(join(await run([...args, '--seed', 8]), features), 'utf8')).not.toBe(
      readFileSync(join(launch.results, features), 'utf8'),
    );
  },
);
