// Prints the table of docs/error-rates.md: npx tsx bench/analysis/confounders/main.ts [PATTERN] [RUNS]
import { percent } from '../../../steps/lib/wording.ts';
import { USUAL } from './draw.ts';
import { SCENARIOS } from './scenarios.ts';
import { score } from './score.ts';

const [pattern = '', given] = process.argv.slice(2);

/** Small experiments have few discoveries each, so they need more runs for the same precision. */
function runsFor(transcripts: number): number {
  return transcripts === 1 ? 1000 : transcripts < 200 ? 200 : 20;
}

for (const [name, trial] of Object.entries(SCENARIOS)) {
  if (!new RegExp(pattern).test(name)) continue;
  const runs = given ? Number(given) : runsFor(trial.transcripts ?? USUAL.transcripts);
  const cells = Object.values(score(trial, runs))
    .flatMap(({ fdr, power, coverage, global }) => [fdr, power, coverage, global])
    .map((value) => (Number.isNaN(value) ? '' : percent(value, 1).slice(0, -1)));
  console.log(`| ${[name, runs, ...cells].join(' | ')} |`);
}
