// `npm run demo`: simulates a small experiment, analyses it, and holds the findings to the truth.
// An argument names another folder than demo/.
import { spawnSync } from 'node:child_process';
import { join, relative, resolve } from 'node:path';
import { FILES } from '../steps/tools/simulate/layout.ts';
import { readJson } from '../steps/lib/files/json.ts';
import { packageFile } from '../steps/lib/package.ts';
import { ANALYSIS_FILES, type Findings } from '../steps/lib/exchange/results/analysis.ts';
import { Table } from '../steps/lib/formats/tables/read.ts';

const folder = relative('', resolve(process.argv[2] ?? packageFile('demo'))) || '.';
const data = join(folder, 'simulated');
const results = join(folder, 'results');

function foxtail(...args: string[]): void {
  console.log(`\n$ foxtail ${args.join(' ')}`);
  const command = [packageFile('dist/foxtail.mjs'), ...args];
  const { status } = spawnSync(process.execPath, command, { stdio: 'inherit' });
  if (status !== 0) process.exit(status ?? 1);
}

/** The symbols of the transcripts that were made to differ. */
async function readPlanted(): Promise<string[]> {
  const table = await Table.open(join(data, FILES.transcriptTruth), ['transcript']);
  const [symbol, differs] = [table.require('symbol'), table.require('differs')];
  const planted: string[] = [];
  for await (const rows of table.rows()) {
    for (const { cells } of rows) if (cells[differs] === 'TRUE') planted.push(cells[symbol]!);
  }
  return planted.sort();
}

function readFound(): string[] {
  const { comparisons } = readJson<Findings>(join(results, 'analysis', ANALYSIS_FILES.findings));
  return comparisons.flatMap(({ differing }) => differing.map(({ symbol }) => symbol)).sort();
}

console.log('This demo runs on simulated data: direct RNA reads of three WT and three KO samples.');
foxtail('simulate', '--outdir', data);
foxtail(
  ...['run', '--input', join(data, FILES.sheet)],
  ...['--annotation', join(data, FILES.annotation)],
  ...['--reference', join(data, FILES.transcripts)],
  ...['--outdir', results],
);

const planted = (await readPlanted()).join(', ');
const found = readFound().join(', ');
console.log(`
The data are simulated, and the truth is in ${join(data, FILES.transcriptTruth)}.
The results are in ${results}: open ${join(results, 'report.html')} in a browser.
Transcripts that differ between KO and WT: ${found || 'none'} (${
  found === planted ? 'exactly the planted ones' : `but the planted ones are ${planted}`
}).`);
if (found !== planted) process.exitCode = 1;
