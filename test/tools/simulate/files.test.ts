import { createHash } from 'node:crypto';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { program, PYTHON, pythonModule, testNeeding } from '../../support/needs.ts';
import { execute, foxtail, readTsv, ROOT, scratch, succeeds } from '../../support/run.ts';
import { parseSam, tagOf, viewBam } from '../../support/samtools.ts';
import { SAMPLES, simulate, type Simulation } from '../../support/simulated.ts';

const drs = await simulate('--reads', 601);
const cdna = await simulate('--reads', 300, '--library', 'cdna');
const samtools = [program('samtools')];

const sum = (values: number[]) => values.reduce((total, value) => total + value, 0);
const mean = (values: number[]) => sum(values) / values.length;

function checksums(folder: string) {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true });
  const files = entries.filter((entry) => entry.isFile());
  return Object.fromEntries(
    files.map(({ parentPath, name }) => [
      join(parentPath, name).slice(folder.length),
      createHash('sha1')
        .update(readFileSync(join(parentPath, name)))
        .digest('hex'),
    ]),
  );
}

async function allRecords({ file }: Simulation) {
  const views = await Promise.all(SAMPLES.map((sample) => viewBam(file(sample, 'calls.bam'))));
  return views.flatMap((view) => view.records);
}

function readFasta(path: string) {
  const records = readFileSync(path, 'utf8').split('>').slice(1);
  return new Map(
    records.map((record) => record.split('\n')).map(([name, ...lines]) => [name, lines.join('')]),
  );
}

test('there are exactly the reads asked for, of every kind, in several files a sample', () => {
  const rows = [...drs.truth.values()];
  expect(rows).toHaveLength(601);
  expect(new Set(rows.map((row) => row.kind))).toEqual(
    new Set(['normal', 'split', 'unmapped', 'tailless']),
  );
  expect(new Set(rows.map((row) => row.sample))).toEqual(new Set(SAMPLES));
  expect(new Set(rows.map((row) => row.signal_file)).size).toBe(18);
  const tailed = rows.filter((row) => row.kind !== 'tailless');
  const pace = tailed.map((row) => (+row.tail_end - +row.tail_start) / +row.tail_length);
  expect(mean(pace)).toBeCloseTo(30, 0);
});

test('a seed fixes every byte, and a rerun leaves nothing of the run before', async () => {
  const first = await simulate('--reads', 7, '--seed', 5);
  const other = await simulate('--reads', 60, '--seed', 6);
  expect([...first.truth.keys()].filter((id) => other.truth.has(id))).toEqual([]);
  writeFileSync(other.file('notes.txt'), 'mine');
  await succeeds(foxtail(['simulate', '--outdir', other.folder, '--reads', 7, '--seed', 5]));
  expect(checksums(other.folder)).toEqual({
    ...checksums(first.folder),
    '/notes.txt': expect.any(String),
  });
});

test("someone else's file is not overwritten", async () => {
  const folder = scratch();
  writeFileSync(join(folder, 'samplesheet.csv'), 'mine');
  const { status, stderr } = await foxtail(['simulate', '--outdir', folder]);
  expect([status, stderr]).toEqual([2, expect.stringMatching(/samplesheet.csv.*another --outdir/)]);
  expect(readdirSync(folder)).toEqual(['samplesheet.csv']);
});

test('only the planted transcripts differ between the groups', () => {
  const rows = readTsv(drs.file('truth_transcripts.tsv'));
  const differs = (row: Record<string, string>) =>
    ['C', 'G', 'U', 'tail_length'].some((name) => row[`${name}_WT`] !== row[`${name}_KO`]);
  expect(rows.filter(differs)).toEqual(rows.filter((row) => row.differs === 'TRUE'));
  expect(rows.filter(differs).map((row) => row.base)).toEqual(['U', 'G', 'C']);
});

test("the GTF's exons, cut from the genome, give the transcripts", () => {
  const genome = readFasta(drs.file('genome.fa'));
  const spliced = new Map<string, string>();
  for (const line of readFileSync(drs.file('annotation.gtf'), 'utf8').split('\n')) {
    const [contig, , feature, start, end, , strand, , attributes] = line.split('\t');
    if (feature !== 'exon') continue;
    const bases = [...genome.get(contig)!.slice(+start - 1, +end)];
    const exon =
      strand === '+' ? bases : bases.reverse().map((base) => 'TGCA'['ACGT'.indexOf(base)]);
    const id = /transcript_id "(\w+)"/.exec(attributes)![1];
    spliced.set(id, (spliced.get(id) ?? '') + exon.join(''));
  }
  expect(spliced).toEqual(readFasta(drs.file('transcripts.fa')));
});

for (const [name, flags, lostTrim] of [
  ['direct RNA', [], 0],
  ['cDNA before Dorado 2.1.0', ['--library', 'cdna'], 10],
  ['cDNA from Dorado 2.1.0', ['--library', 'cdna', '--dorado-version', '2.1.0'], 0],
] as const) {
  testNeeding(samtools, `${name}: the tags lead to the true tail`, async () => {
    const simulation = await simulate('--reads', 120, ...flags);
    const records = await allRecords(simulation);
    expect(records.map((record) => record.name)).toEqual([...simulation.truth.keys()]);
    expect(records.filter((record) => tagOf(record, 'pi:Z')).length).toBeGreaterThan(1);
    for (const record of records) {
      const truth = simulation.truth.get(record.name)!;
      const parent = tagOf(record, 'pi:Z');
      const shift = parent ? Number(tagOf(record, 'sp:i')) + lostTrim : 0;
      const range = tagOf(record, 'pa:B')!.split(',').slice(2, 4);
      expect(truth).toMatchObject({
        transcript: record.contig.replace('*', 'NA'),
        signal_read_id: parent ?? record.name,
        tail_length: tagOf(record, 'pt:i'),
        tail_start: range[0] === '-1' ? 'NA' : String(+range[0] + shift),
        tail_end: range[1] === '-1' ? 'NA' : String(+range[1] + shift),
      });
    }
  });
}

testNeeding(samtools, 'the alignments fit the transcripts, but for 3% errors', async () => {
  for (const { file } of [drs, cdna]) {
    const calmd = execute('samtools', ['calmd', file('WT_2', 'calls.bam'), file('transcripts.fa')]);
    const mapped = parseSam((await succeeds(calmd)).stdout).records.filter(
      (record) => !(record.flag & 4),
    );
    const errors = sum(mapped.map((record) => Number(tagOf(record, 'NM:i'))));
    const rate = errors / sum(mapped.map((record) => record.sequence.length));
    expect(rate).toBeGreaterThan(0.02);
    expect(rate).toBeLessThan(0.035);
  }
});

testNeeding(samtools, 'cDNA has a TS tag or its primers, on both strands', async () => {
  const mapped = (await allRecords(cdna)).filter((record) => !(record.flag & 4));
  const forms = new Set<string>();
  for (const record of mapped) {
    const { sample, tail_type } = cdna.truth.get(record.name)!;
    const isTrimmed = !sample.endsWith('_2');
    const hasPrimer = /TTTCTGTTGG|GCTGATATTG|GAAGATAGAG|GACAGGCAAG/.test(record.sequence);
    expect(record.flag).toBe(tail_type === 'polyT' ? 16 : 0);
    expect(tagOf(record, 'TS:A')).toBe(isTrimmed ? (tail_type === 'polyA' ? '+' : '-') : undefined);
    if (!isTrimmed && hasPrimer) forms.add(`primers ${tail_type}`);
    if (isTrimmed) expect(record.cigar).toMatch(/^\d+M/);
  }
  expect(forms).toEqual(new Set(['primers polyA', 'primers polyT']));
});

testNeeding(
  [pythonModule('pod5')],
  'the pod5 library reads signal like the real thing',
  async () => {
    const script = join(ROOT, 'test/tools/simulate/describe_pod5.py');
    for (const [{ folder, truth }, kit, levels] of [
      [drs, 'sqk-rna004', { polyA: 83 }],
      [cdna, 'sqk-pcs114', { polyA: 80, polyT: 122 }],
    ] as const) {
      const reads = JSON.parse((await succeeds(execute(PYTHON, [script, folder]))).stdout);
      expect(reads).toHaveLength(truth.size);
      const samples = reads.map((read) => read.samples);
      expect(mean(samples)).toBeGreaterThan(15_000);
      expect(mean(samples)).toBeLessThan(23_000);
      // Public RNA004 and PCS114 reads take 0.85 to 0.87 bytes a sample.
      expect(sum(reads.map((read) => read.bytes)) / sum(samples)).toBeCloseTo(0.85, 1);
      for (const read of reads.filter((one) => one.level)) {
        expect(read.kit).toBe(kit);
        expect(Math.abs(read.level / levels[truth.get(read.id)!.tail_type] - 1)).toBeLessThan(0.15);
        expect(read.spread).toBeLessThan(5);
      }
    }
  },
);
