// Peak memory and processor time of the four table stages, on 10 million reads.
import { execFileSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { writeJson } from '../steps/lib/files/json.ts';
import { packageFile } from '../steps/lib/package.ts';
import { sampleFiles } from '../steps/lib/results/layout.ts';
import type { Sample } from '../steps/lib/sheet/sample.ts';
import { grouped } from '../steps/lib/wording.ts';
import { TRANSCRIPTS, writeGtf, writeSample } from './analysis/experiment.ts';
import type { Measurement } from './measurement.ts';

const REPORT_USAGE =
  'data:text/javascript,process.on("exit",()=>console.log(JSON.stringify(process.resourceUsage())))';

interface Cost {
  seconds: number;
  mebibytes: number;
}

function runStage(stage: string, args: string[]): Cost {
  const command = ['--import', REPORT_USAGE, packageFile(`dist/${stage}.mjs`), ...args];
  const usage = JSON.parse(
    execFileSync(process.execPath, command).toString(),
  ) as NodeJS.ResourceUsage;
  return {
    seconds: (usage.userCPUTime + usage.systemCPUTime) / 1e6,
    mebibytes: usage.maxRSS / 1024,
  };
}

async function runExperiment(
  work: string,
  reads: number,
  sampleCount: number,
  isGenomic: boolean,
): Promise<Record<string, Cost>> {
  const at = (name: string): string => join(work, name);
  const samples: Sample[] = [];
  const imported = { seconds: 0, mebibytes: 0 };
  for (let index = 0; index < sampleCount; index++) {
    const folder = at(String(index));
    const details = isGenomic ? sampleFiles(folder).details : undefined;
    const sample = await writeSample(at('given'), index, Math.ceil(reads / sampleCount), details);
    const tables = ['--classes', sample.tables!.classes, '--residues', sample.tables!.residues];
    const cost = runStage('import', ['--sample', sample.name, ...tables, '--outdir', folder]);
    imported.seconds += cost.seconds;
    imported.mebibytes = Math.max(imported.mebibytes, cost.mebibytes);
    samples.push(sample);
    rmSync(at('given'), { recursive: true });
  }
  writeJson(at('samples.json'), { formatVersion: 1, samples });
  if (isGenomic) writeGtf(at('genes.gtf'));

  const folders = samples.map((_, index) => at(String(index)));
  const stage = (name: string, ...args: string[]): Cost =>
    runStage(name, [
      '--sheet',
      at('samples.json'),
      '--sample-dirs',
      ...folders,
      '--outdir',
      at(name),
      ...args,
    ]);
  const annotated = ['--annotated', at('annotate')];
  return {
    import: imported,
    annotate: stage('annotate', ...(isGenomic ? ['--annotation', at('genes.gtf')] : [])),
    reclassify: stage('reclassify', ...annotated),
    compare: stage('compare', ...annotated, '--reclassified', at('reclassify')),
  };
}

export async function measure(scratch: string, reads = 10_000_000): Promise<Measurement[]> {
  const measurements: Measurement[] = [];
  // Six samples make the tests work hardest. One sample, on a genome, is the worst case for memory.
  for (const [samples, isGenomic, shape] of [
    [6, false, 'transcripts, in 3 against 3 samples'],
    [1, true, 'genes, in one sample aligned to a genome'],
  ] as const) {
    const work = mkdtempSync(join(scratch, 'analysis-'));
    const costs = await runExperiment(work, reads, samples, isGenomic);
    rmSync(work, { recursive: true });
    for (const [stage, { seconds, mebibytes }] of Object.entries(costs)) {
      measurements.push({
        work: `${stage}, peak memory`,
        beside: `${grouped(reads)} reads over ${grouped(TRANSCRIPTS)} ${shape}`,
        result: `${Math.round(mebibytes)} MiB`,
        target: 'under 1 GiB',
        detail: `${seconds.toFixed(1)} s of CPU, ${((1e6 * seconds) / reads).toFixed(1)} µs a read`,
      });
    }
  }
  return measurements;
}
