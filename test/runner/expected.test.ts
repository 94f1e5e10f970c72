// Real reads, against the tables of ninetails.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { PUBLISHED_MODEL } from '../../steps/model/published.ts';
import { dataFile, expectedFile, publicData, testNeeding } from '../support/needs.ts';
import { foxtail, readJsonFile, readTsv, scratch, succeeds } from '../support/run.ts';
import { call, contentsOf, inAnyOrder, sampleIn, startRun, writeIn } from '../support/sample.ts';

const PUBLISHED = ['--model', dataFile(`model/${PUBLISHED_MODEL.name}`)];
const BAM = dataFile('drs/aligned_dorado_1.0.0.bam');
const FAST5 = dataFile('legacy/basecalled_test.fast5');
const NANOPOLISH = dataFile('legacy/nanopolish_output.tsv');

function expectTables(result: ReturnType<typeof sampleIn>, folder: string, suffix = '') {
  const expected = (name: string) => readTsv(expectedFile(`${folder}/${name}${suffix}.tsv`));
  expect(inAnyOrder(result.classes)).toEqual(inAnyOrder(expected('read_classes')));
  expect(inAnyOrder(result.residues)).toEqual(inAnyOrder(expected('nonadenosine_residues')));
}

async function callLegacy(reads: string, ...flags: string[]) {
  const outdir = scratch();
  const input = ['--reads', reads, '--fast5', FAST5, '--sample', 's'];
  await succeeds(foxtail(['run', ...input, '--outdir', outdir, ...PUBLISHED, ...flags]));
  return sampleIn(outdir);
}

for (const name of ['aligned_dorado_1.0.0.bam', 'aligned_summary.txt']) {
  testNeeding([publicData], `${name} gives the 42 classes and 25 residues`, async () => {
    const result = await call(dataFile(`drs/${name}`), dataFile('drs'), ...PUBLISHED);
    expect([result.classes.length, result.residues.length]).toEqual([42, 25]);
    expectTables(result, 'drs');
    const { models } = readJsonFile(join(result.outdir, 'pipeline_info/run.json'));
    expect(models).toMatchObject([{ sha256: PUBLISHED_MODEL.sha256 }]);
  });
}

testNeeding([publicData], 'every probability is within 1e-3 of the reference', async () => {
  const { calls } = await call(BAM, dataFile('drs'), ...PUBLISHED);
  const lines = readFileSync(expectedFile('drs/stages.jsonl'), 'utf8').trim().split('\n');
  const windows = lines
    .map((line) => JSON.parse(line))
    .flatMap(({ read_id, windows }) => windows.map((window: object) => ({ read_id, ...window })));
  expect(calls).toHaveLength(windows.length);
  for (const { read_id, start, probabilities } of windows) {
    const row = calls.find((row) => row.readname === read_id && row.window_start === `${start}`)!;
    const errors = [...'ACGU'].map((base, at) => Math.abs(+row[`p_${base}`] - probabilities[at]));
    expect(Math.max(...errors)).toBeLessThan(1e-3);
  }
});

testNeeding([publicData], 'threads and part size change no byte of real results', async () => {
  const whole = await call(BAM, dataFile('drs'), ...PUBLISHED, '--threads', 1);
  const cut = await call(BAM, dataFile('drs'), ...PUBLISHED, '--threads', 3, '--part-size', 4);
  expect(contentsOf(cut.outdir)).toEqual(contentsOf(whole.outdir));
});

testNeeding([publicData], 'fast5 with nanopolish gives all four legacy tables', async () => {
  expectTables(await callLegacy(NANOPOLISH), 'legacy');
  expectTables(await callLegacy(NANOPOLISH, '--no-pass-only'), 'legacy', '_with_suffclip');
});

testNeeding([publicData], "so does ninetails' legacy config.yml", async () => {
  const config = writeIn(
    scratch(),
    'config.yml',
    `samples:
  one:
    sample_name: s
    group: WT
    polya_path: ${NANOPOLISH}
    seq_summary: ${dataFile('legacy/sequencing_summary.txt')}
    workspace: ${FAST5}\n`,
  );
  const outdir = scratch();
  await succeeds(foxtail(['run', '--input', config, '--outdir', outdir, ...PUBLISHED]));
  expectTables(sampleIn(outdir), 'legacy');
});

testNeeding(
  [publicData],
  'converted POD5 gives the same calls, and those without moves',
  async () => {
    const pod5 = join(scratch(), 'converted.pod5');
    await succeeds(foxtail(['pod5', 'convert', FAST5, '--output', pod5]));
    const { residues, log } = await call(NANOPOLISH, pod5, ...PUBLISHED);
    const expected = inAnyOrder(readTsv(expectedFile('legacy/nonadenosine_residues.tsv')));
    expect(inAnyOrder(residues)).toEqual(expect.arrayContaining(expected));
    expect(log).toContain('without a move table');
  },
);

testNeeding(
  [publicData],
  "tailfindr's table is analysed where its tails are 10 nt or more",
  async () => {
    const table = dataFile('legacy/tailfindr_output.csv');
    const rows = readFileSync(table, 'utf8').trim().split('\n').slice(1);
    const long = rows.filter((row) => Number(row.split(',')[4]) >= 10);
    const { classes, residues } = await callLegacy(table);
    expect(classes).toHaveLength(rows.length);
    expect(classes.filter((row) => row.class !== 'unclassified')).toHaveLength(long.length);
    expect(new Set(residues.map(({ contig }) => contig))).toEqual(new Set(['tailfindr_out']));
  },
);

for (const name of ['example_DRS_dorado.bam', 'dorado_summary.txt']) {
  testNeeding([publicData], `${name} has no coordinates, and is refused with advice`, async () => {
    const folder = dataFile('drs-no-coordinates');
    const { status, stderr } = await startRun(join(folder, name), folder, scratch());
    expect(status).toBe(2);
    expect(stderr).toMatch(/no tail coordinates \(pa\)\. .*, or add --find-tails/);
  });
}
