// Every way into the pipeline gives the files of `foxtail run`, byte for byte.
import { cpSync, existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { writeSlidingModels } from '../support/models.ts';
import { dataFile, expectedFile, program, publicData, testNeeding } from '../support/needs.ts';
import { readJsonFile, readTsv, scratch } from '../support/run.ts';
import { hasNextflow, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun, smallExperiment } from './support/results.ts';
import { simulatedRow, writeSheet } from './support/sheets.ts';

const PUBLISHED_MODEL = dataFile('model/gasf_gadf_combined_model_20220808.h5');

/** Nextflow runs in small chunks, and `foxtail run` in its default large ones. */
async function inBothRunners(args: (string | number)[], partSize = 40_000) {
  const launch = new Launch();
  const log = await launch.run(...args, '--part_size', partSize);
  await expectSameAsFoxtailRun(launch.results, args);
  const qc = (folder: string) => readJsonFile(join(launch.results, 'samples', folder, 'qc.json'));
  return { launch, log, qc };
}

for (const [name, model] of Object.entries({ 'built-in': 'builtin', published: PUBLISHED_MODEL })) {
  testNeeding([hasNextflow, publicData], `real direct RNA, with the ${name} model`, async () => {
    const input = ['--reads', dataFile('drs/aligned_dorado_1.0.0.bam'), '--pod5', dataFile('drs')];
    const { launch, qc } = await inBothRunners([...input, '--sample', '007', '--model', model], 8);
    expect(launch.tasks('EXTRACT').length).toBeGreaterThanOrEqual(4);
    expect(qc('007').classes.decorated).toBeGreaterThan(0);
  });
}

testNeeding([hasNextflow, publicData], "finished tables, from ninetails' config.yml", async () => {
  const { launch } = await inBothRunners([
    ...['--input', dataFile('simulated-tables/config.yml'), '--min_reads', 10],
    ...['--whitelist', dataFile('simulated-tables/whitelist.txt'), '--min_nona_reads', 2],
  ]);
  expect(launch.tasks('IMPORT')).toHaveLength(6);
  expect(readTsv(join(launch.results, 'analysis/fisher.tsv'))).toHaveLength(
    readTsv(expectedFile('analysis/fisher.tsv')).length,
  );
});

testNeeding(
  [hasNextflow, publicData],
  'fast5 with nanopolish, beside finished tables',
  async () => {
    const sheet = writeSheet(scratch(), [
      {
        sample: 'legacy',
        group: 'old',
        reads: dataFile('legacy/nanopolish_output.tsv'),
        fast5: dataFile('legacy/basecalled_test.fast5'),
      },
      {
        sample: 'tables',
        group: 'new',
        class_path: dataFile('simulated-tables/WT_1_read_classes.tsv'),
        residue_path: dataFile('simulated-tables/WT_1_nonadenosine_residues.tsv'),
      },
    ]);
    const { qc } = await inBothRunners(['--input', sheet, '--no_pass_only'], 10);
    expect([qc('legacy').tailSource, qc('tables').source]).toEqual(['nanopolish', 'tables']);
  },
);

testNeeding(
  [hasNextflow],
  'cDNA on the pore route, beside direct RNA and reads alone',
  async () => {
    const [cdna, drs] = [await smallExperiment('--library', 'cdna'), await smallExperiment()];
    const direct = {
      ...simulatedRow('KO_1'),
      reads: join(drs, 'KO_1/calls.bam'),
      pod5: join(drs, 'KO_1/pod5'),
    };
    const lengthsOnly = { sample: 'lengths', group: 'KO', reads: join(drs, 'KO_2/calls.bam') };
    writeFileSync(join(direct.pod5, 'left.pod5.gz'), '');
    const { launch, log, qc } = await inBothRunners(
      ['--input', writeSheet(cdna, [simulatedRow('WT_1'), direct, lengthsOnly])],
      30,
    );
    expect(qc('WT_1')).toMatchObject({ library: 'cdna', route: 'pore' });
    expect(launch.tasks('CLASSIFY').filter((task) => task.tag.startsWith('WT_1'))).toEqual([]);
    expect(log).toMatch(/WARN: KO_1: .*left.pod5.gz/);
    expect(
      launch
        .tasks('MODEL')
        .map((task) => task.tag)
        .sort(),
    ).toEqual(['cdna', 'drs']);
    expect(new Set(launch.tasks('ORIENT').map((task) => task.tag.split('/')[0]))).toEqual(
      new Set(['WT_1']),
    );
  },
);

testNeeding([hasNextflow], 'cDNA on the sliding route', async () => {
  const data = await smallExperiment('--library', 'cdna');
  const models = join(data, 'models');
  await writeSlidingModels(models);
  const sheet = writeSheet(data, [simulatedRow('WT_1')]);
  const { qc } = await inBothRunners(['--input', sheet, '--cdna_models', models], 30);
  expect(qc('WT_1').route).toBe('sliding');
});

testNeeding([hasNextflow], 'POD5 alone, with the decisions of adaptive sampling', async () => {
  const data = await smallExperiment();
  const reads = readTsv(join(data, 'truth.tsv')).filter(
    (read) => read.sample === 'WT_1' && read.kind === 'normal',
  );
  const decisions = join(data, 'unblocked_read_ids.txt');
  writeFileSync(
    decisions,
    reads
      .slice(0, 7)
      .map((read) => `${read.read_id}\n`)
      .join(''),
  );
  const { launch, qc } = await inBothRunners(
    [
      '--pod5',
      join(data, 'WT_1/pod5'),
      '--sample',
      'raw',
      '--find_tails',
      '--decisions',
      decisions,
      '--exclude_rejected',
    ],
    30,
  );
  expect(qc('raw')).toMatchObject({ tailSource: 'foxtail', reasons: { rejected: 7 } });
  expect(existsSync(join(launch.results, 'samples/raw/tails.tsv'))).toBe(true);
});

testNeeding([hasNextflow, program('minimap2')], 'unaligned reads and a genome', async () => {
  const data = await smallExperiment('--unaligned');
  const sheet = writeSheet(data, [
    simulatedRow('WT_1'),
    { ...simulatedRow('KO_1'), reads: 'KO_1' },
  ]);
  const { launch, qc } = await inBothRunners([
    ...['--input', sheet, '--reference', join(data, 'genome.fa')],
    ...['--annotation', join(data, 'annotation.gtf')],
  ]);
  expect([qc('WT_1').aligned, qc('KO_1').aligned]).toEqual([true, true]);
  expect(readJsonFile(join(launch.results, 'pipeline_info/run.json')).versions.minimap2).toMatch(
    /^2\./,
  );
});

testNeeding([hasNextflow], 'odd names and paths, equal file names, and several runs', async () => {
  const data = await smallExperiment();
  const odd = `it's a "run" $HOME \`id\` [1] {a,b} é`;
  renameSync(join(data, 'WT_1'), join(data, odd));
  renameSync(join(data, 'KO_1'), join(data, `Bob's run & co (2)`));
  for (const [run, sample] of ['WT_2', 'WT_3'].entries()) {
    for (const part of [0, 1, 2]) {
      const folder = join(data, `run${run}/pod5_pass/part${part}`);
      mkdirSync(folder, { recursive: true });
      cpSync(
        join(data, `${sample}/pod5/${sample}_${part}.pod5`),
        join(folder, part ? 'reads.pod5' : '$reads*.pod5'),
      );
    }
  }
  const names = [`$(touch x) it's <b>`, '../-up', 'results'];
  const rows = [
    { sample: names[0], group: `a 'b'`, reads: odd, pod5: `${odd}/pod5` },
    {
      sample: names[1],
      group: '$c',
      reads: `Bob's run & co (2)/calls.bam`,
      pod5: `Bob's run & co (2)`,
    },
    { sample: names[2], group: '$c', reads: 'WT_2/calls.bam', pod5: 'run0' },
    { sample: names[2], group: '$c', reads: 'WT_3/calls.bam', pod5: 'run1' },
  ];
  const { launch, qc } = await inBothRunners([
    '--input',
    writeSheet(data, rows, 'my $sheet.csv'),
    '--condition1',
    `a 'b'`,
  ]);
  const { samples } = readJsonFile(join(launch.results, 'pipeline_info/samples.json'));
  expect(samples.map(({ folder }: { folder: string }) => qc(folder).sample)).toEqual(names);
  expect(qc('results').reasons.not_in_signal_files).toBeUndefined();
});

testNeeding([hasNextflow], 'a sample with no chunk, and two that share their signal', async () => {
  const data = await smallExperiment();
  const rows = [simulatedRow('WT_1'), simulatedRow('KO_1')].map((row) => ({ ...row, pod5: '.' }));
  const { launch } = await inBothRunners(['--input', writeSheet(data, rows), '--min_mapq', 200]);
  expect(launch.tasks('EXTRACT')).toEqual([]);
  expect(launch.tasks('INDEX')).toHaveLength(1);
  expect(launch.tasks('MERGE')).toHaveLength(2);
});
