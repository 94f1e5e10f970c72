// Prints the table of docs/further-methods.md: npx tsx bench/analysis/methods/main.ts [PATTERN]
import type { Random } from '../../../steps/lib/stats/random.ts';
import { drawFeatures } from './features.ts';
import { drawJoint } from './joint.ts';
import { drawOutliers } from './outliers.ts';
import { drawPair } from './pair.ts';
import { scoreRuns, type Run } from './score.ts';

const SCENARIOS: [name: string, runs: number, draw: (random: Random) => Run<string>][] = [
  ['Four comparisons', 200, drawJoint],
  ['Four comparisons, no change', 10_000, (random) => drawJoint(random, { share: 0 })],
  ['Outliers, 3 against 3', 20, drawOutliers],
  ['Outliers, 6 against 6', 20, (random) => drawOutliers(random, { replicates: 6 })],
  ['No outlier, 3 against 3', 20, (random) => drawOutliers(random, { share: 0 })],
  ['Features', 40, drawFeatures],
  ['1 against 1, 600 reads', 5, (random) => drawPair(random, { depth: 600 })],
  ['1 against 1, 150 reads', 10, (random) => drawPair(random, { depth: 150 })],
  [
    '1 against 1, 150 reads, no change',
    20,
    (random) => drawPair(random, { depth: 150, changed: 0 }),
  ],
  [
    '1 against 1, like rates, a tenth rise',
    5,
    (random) => drawPair(random, { depth: 300, rateSpread: 0.1, rate: 0.006, rising: 1 }),
  ],
];

for (const [name, runs, draw] of SCENARIOS) {
  if (!new RegExp(process.argv[2] ?? '').test(name)) continue;
  for (const [method, { fdr, anyFalse, power }] of Object.entries(scoreRuns(runs, draw))) {
    const cells = [fdr, anyFalse, power].map((one) =>
      Number.isNaN(one) ? '' : (100 * one).toFixed(1),
    );
    console.log(`| ${[name, runs, method, ...cells].join(' | ')} |`);
  }
}
