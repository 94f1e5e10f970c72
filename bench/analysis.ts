// Peak memory and processor time of the stages from tables to the report, on 10 million reads.
import { existsSync, mkdtempSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { writeJson } from '../steps/lib/files/json.ts';
import { sampleFiles } from '../steps/lib/exchange/results/layout.ts';
import type { Level } from '../steps/lib/exchange/results/level.ts';
import type { Sample } from '../steps/lib/exchange/sheet.ts';
import { grouped } from '../steps/lib/wording.ts';
import { CHROMIUM, launchChromium, visit } from '../test/support/chromium.ts';
import { TRANSCRIPTS, writeGtf, writeSample } from './analysis/experiment.ts';
import { bundle, cost, memoryRow, together, type Cost, type Measurement } from './measurement.ts';

const READS = 10_000_000;

async function pageRow(report: string): Promise<Measurement> {
  const row = { work: 'report.html', beside: 'the same', target: 'under 10 MB and 2 s' };
  const size = `${(statSync(report).size / 1e6).toFixed(1)} MB`;
  if (!existsSync(CHROMIUM)) return { ...row, result: `${size}; not opened: no Chromium` };
  const browser = await launchChromium();
  try {
    const { page, faults } = await visit(browser, report);
    if (faults.length > 0) throw new Error(faults.join('\n'));
    const seconds = (await page.evaluate(() => performance.now())) / 1000;
    return { ...row, result: `${size}, drawn in ${seconds.toFixed(1)} s` };
  } finally {
    await browser.close();
  }
}

async function runExperiment(
  work: string,
  sampleCount: number,
  level: Level,
): Promise<Record<string, Cost>> {
  const isGenomic = level !== 'transcript';
  const at = (name: string): string => join(work, name);
  const samples: Sample[] = [];
  const imports: Cost[] = [];
  for (let index = 0; index < sampleCount; index++) {
    const folder = at(String(index));
    const details = isGenomic ? sampleFiles(folder).details : undefined;
    const sample = await writeSample(at('given'), index, Math.ceil(READS / sampleCount), details);
    const tables = ['--classes', sample.tables!.classes, '--residues', sample.tables!.residues];
    imports.push(
      cost([...bundle('import'), '--sample', sample.name, ...tables, '--outdir', folder]),
    );
    samples.push(sample);
    rmSync(at('given'), { recursive: true });
  }
  writeJson(at('samples.json'), { formatVersion: 1, samples });
  writeJson(at('run.json'), {
    formatVersion: 1,
    runner: 'foxtail',
    versions: {},
    parameters: {},
    models: [],
  });
  if (isGenomic) writeGtf(at('genes.gtf'));

  const folders = samples.map((_, index) => at(String(index)));
  const inputs = ['--sheet', at('samples.json'), '--sample-dirs', ...folders];
  const stage = (name: string, ...args: string[]): Cost =>
    cost([...bundle(name), ...inputs, '--outdir', at(name), ...args]);
  const annotated = ['--annotated', at('annotate')];
  const genes = isGenomic ? ['--annotation', at('genes.gtf')] : [];
  const costs = {
    import: together(imports),
    annotate: stage('annotate', ...genes, '--level', level),
    reclassify: stage('reclassify', ...annotated),
    compare: stage('compare', ...annotated, '--reclassified', at('reclassify')),
    report: stage('report', '--analysis', at('compare'), '--run-info', at('run.json')),
  };
  if (level !== 'site') return costs;
  const sites = stage('export', '--analysis', at('compare'), '--export', 'sites');
  return { ...costs, '--export sites': sites };
}

export async function measure(scratch: string): Promise<Measurement[]> {
  const measurements: Measurement[] = [];
  // Six samples make the tests work hardest. One sample, on a genome, is the worst case for memory.
  for (const [samples, level, shape] of [
    [6, 'transcript', 'transcripts, in 3 against 3 samples'],
    [1, 'gene', 'genes, in one sample aligned to a genome'],
    [1, 'site', 'genes of that sample, with --level site'],
  ] as const) {
    const work = mkdtempSync(join(scratch, 'analysis-'));
    const beside = `${grouped(READS)} reads over ${grouped(TRANSCRIPTS)} ${shape}`;
    const costs = Object.entries(await runExperiment(work, samples, level));
    measurements.push(
      ...costs.map(([stage, spent], index) =>
        memoryRow(stage, index ? 'the same' : beside, READS, spent),
      ),
      await pageRow(join(work, 'report', 'report.html')),
    );
    rmSync(work, { recursive: true });
  }
  return measurements;
}
