import { readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { DORADO_VERSION, standInDorado } from '../support/dorado.ts';
import { dataFile, program, publicData, testNeeding } from '../support/needs.ts';
import { readJsonFile, scratch } from '../support/run.ts';
import { call, sampleIn, writeIn } from '../support/sample.ts';
import { hasNextflow, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun, smallExperiment } from './support/results.ts';
import { writeSheet } from './support/sheets.ts';

const SMALL_MACHINE = 'process.resourceLimits = [cpus: 1, memory: 2.GB]\n';

testNeeding([hasNextflow, publicData], "Dorado's real reads feed the other stages", async () => {
  const bam = dataFile('drs/aligned_dorado_1.0.0.bam');
  const dorado = standInDorado(bam);
  const model = dirname(writeIn(scratch(), 'rna004_130bps_sup@v5.2.0/config.toml', ''));
  const launch = new Launch();
  launch.config = `${SMALL_MACHINE}process { withName: BASECALL { ext.args = '--no-trim' } }`;
  const flags = ['--basecall', model, '--dorado', dorado.path];
  await launch.run('--pod5', dataFile('drs'), '--sample', 's', ...flags);

  expect(dorado.calls()).toEqual([
    expect.stringMatching(
      /^rna004_130bps_sup@v5.2.0 [1-9] --recursive --estimate-poly-a --no-trim$/,
    ),
  ]);
  const [ours, given] = [sampleIn(launch.results), await call(bam, dataFile('drs'))];
  expect(ours.residues.length).toBeGreaterThan(0);
  for (const name of ['read_classes.tsv', 'nonadenosine_residues.tsv']) {
    expect(readFileSync(ours.file(name), 'utf8')).toBe(readFileSync(given.file(name), 'utf8'));
  }
});

testNeeding(
  [hasNextflow, program('minimap2')],
  'shared signal is basecalled once, and is then aligned',
  async () => {
    const data = await smallExperiment('--unaligned');
    const dorado = standInDorado(join(data, 'WT_1/calls.bam'));
    const rows = ['a', 'b'].map((sample) => ({ sample, pod5: 'WT_1/pod5' }));
    const args = [
      ...['--input', writeSheet(data, rows), '--reference', join(data, 'transcripts.fa')],
      ...['--basecall', 'hac', '--dorado', dorado.path, '--barcode_kit', 'SQK-PCB114-24'],
    ];
    const launch = new Launch();
    launch.config = SMALL_MACHINE;
    await launch.run(...args);
    expect(dorado.calls()).toEqual([
      'hac 3 --recursive --estimate-poly-a --kit-name SQK-PCB114-24',
    ]);
    expect(launch.tasks('ALIGN')).toHaveLength(1);
    const { versions } = readJsonFile(join(launch.results, 'pipeline_info/run.json'));
    expect(versions).toMatchObject({
      dorado: DORADO_VERSION,
      minimap2: expect.stringMatching(/^2/),
    });
    await expectSameAsFoxtailRun(launch.results, args);
  },
);
