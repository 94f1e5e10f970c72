import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { testNeeding } from '../support/needs.ts';
import { foxtail, ROOT, scratch, succeeds } from '../support/run.ts';
import { writeIn } from '../support/sample.ts';
import { hasNextflow, Launch } from './support/pipeline.ts';
import { smallExperiment } from './support/results.ts';
import { simulatedRow, writeSheet } from './support/sheets.ts';

const CALLER = `
include { FOXTAIL } from '${ROOT}main'

process TAKE {
    publishDir params.kept, mode: 'copy'

    input:
    tuple val(meta), path(folder)
    path report

    output:
    path "\${meta.id}.*"

    script:
    "cp \${folder}/read_classes.tsv \${meta.id}.tsv; cp \${report} \${meta.id}.html"
}

workflow {
    FOXTAIL(channel.fromPath(params.sheet), [min_mapq: 200, skip_reclassify: true])
    TAKE(FOXTAIL.out.samples, FOXTAIL.out.report.first())
}`;

testNeeding(
  [hasNextflow],
  'another pipeline includes FOXTAIL, with none of its config',
  async () => {
    const sheet = writeSheet(await smallExperiment(), [simulatedRow('WT_1')]);
    const [kept, reference] = [scratch(), scratch()];
    const launch = new Launch();
    launch.project = writeIn(scratch(), 'main.nf', CALLER);
    expect(await launch.run('--sheet', sheet, '--kept', kept)).not.toMatch(/WARN: Access|ERROR/);

    await succeeds(foxtail(['run', '--input', sheet, '--min-mapq', 200, '--outdir', reference]));
    expect(readFileSync(join(kept, 'WT_1.tsv'), 'utf8')).toBe(
      readFileSync(join(reference, 'samples/WT_1/read_classes.tsv'), 'utf8'),
    );
    expect(readFileSync(join(kept, 'WT_1.html'), 'utf8')).toContain('<html');
    expect(existsSync(launch.results)).toBe(false);
  },
);

test('every process has a stub, and every stage takes ext.args', () => {
  const modules = readdirSync(join(ROOT, 'modules')).filter((name) => name.endsWith('.nf'));
  expect(modules.length).toBeGreaterThan(15);
  for (const name of modules) {
    const text = readFileSync(join(ROOT, 'modules', name), 'utf8');
    expect(text, name).toContain('\n    stub:\n');
    if (existsSync(join(ROOT, 'bin', `foxtail-${name.slice(0, -3)}`))) {
      expect(text, name).toContain('task.ext.args');
    }
  }
});
