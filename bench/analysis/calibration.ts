// Prints the tables of docs/error-rates.md: npx tsx bench/analysis/calibration.ts
import { percent } from '../../steps/lib/wording.ts';
import { discoveries, nullLengthPValues, type Scenario } from './discoveries.ts';

const BASE: Scenario = {
  variation: 'beta, rho 0.01',
  replicates: 3,
  transcripts: 2000,
  depth: 200,
  planted: 0.1,
  runs: 40,
};
const CHANGES: Partial<Scenario>[] = [
  { variation: 'none' },
  {},
  { variation: 'beta, rho varies' },
  { variation: 'logit-normal, SD 0.3' },
  { replicates: 2 },
  { replicates: 2, variation: 'beta, rho varies' },
  { replicates: 6 },
  { depth: 10 },
  { transcripts: 20, runs: 2000 },
  { transcripts: 20, runs: 2000, variation: 'beta, rho varies' },
  { transcripts: 1, runs: 10_000, planted: 0 },
  { planted: 0, runs: 200 },
];

const print = (...cells: (string | number)[]): void => console.log(`| ${cells.join(' | ')} |`);
const share = (value: number): string => (Number.isNaN(value) ? '' : percent(value, 1));

for (const change of CHANGES) {
  const scenario = { ...BASE, ...change };
  const { replicates, fisher, coverage } = discoveries(scenario);
  const shares = [replicates.fdr, replicates.power, coverage, fisher.fdr, fisher.power].map(share);
  const { variation, transcripts, depth, runs } = scenario;
  print(variation, scenario.replicates, transcripts, depth, runs, ...shares);
}

const TRANSCRIPTS = 200_000;
for (const tailFit of ['gpd', 'gamma'] as const) {
  for (const sizes of [
    [5, 50],
    [50, 50],
  ] as [number, number][]) {
    const pValues = nullLengthPValues(tailFit, sizes, TRANSCRIPTS);
    const below = [5e-2, 1e-2, 1e-3, 1e-4, 1e-5].map(
      (level) => pValues.filter((p) => p <= level).length,
    );
    print(tailFit, sizes.join(' and '), ...below);
  }
}
