// The tagged BAM, as samtools and pysam read it.
import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { exportBam } from '../../steps/export/export.ts';
import type { SequencingRun } from '../../steps/lib/exchange/sheet.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { STORED } from '../released/release.ts';
import { sampleOf, tsv } from '../support/analysis.ts';
import { program, pythonModule, testNeeding } from '../support/needs.ts';
import { execute, readTsv, scratch, succeeds } from '../support/run.ts';
import { bamOf, call, HEADER, plainReads, pod5Of, writeIn } from '../support/sample.ts';
import { randomBases } from '../support/sequences.ts';
import { exportedExperiment, exportFrom, readBack } from './support.ts';

const [SAMTOOLS, PYSAM] = [program('samtools'), pythonModule('pysam')];
const WITHOUT_OURS = ['-x', 'yc,yr,yl,yb,yp,yq'];
const experiment = exportedExperiment('bam', '--reclassify', 'ninetails');

async function samtools(...args: string[]) {
  const { stdout, stderr } = await succeeds(execute('samtools', args));
  expect(stderr).toBe('');
  return stdout;
}

const linesOf = (text: string) => text.split('\n').filter(Boolean);
const headerOf = async (bam: string) => linesOf(await samtools('view', '-H', '--no-PG', bam));

/** The tags are those of the tables after reclassification. Gives how many residues they hold. */
async function expectTags(results: string, sample: string, exported = results) {
  const table = (name: string) => readTsv(join(results, 'analysis/reclassified', sample, name));
  const residues = table('nonadenosine_residues.tsv');
  const calls = readTsv(join(results, 'samples', sample, 'calls.tsv'));
  const records = await readBack('bam', join(exported, `exports/bam/${sample}.bam`));
  const classes = table('read_classes.tsv');
  expect(classes).toHaveLength(
    readTsv(join(results, 'samples', sample, 'read_classes.tsv')).length,
  );
  for (const { readname, polya_length, class: readClass, comments } of classes) {
    const own = residues.filter((row) => row.readname === readname);
    own.sort((a, b) => +a.est_nonA_pos - +b.est_nonA_pos);
    const probabilities = own.map(({ est_nonA_pos, prediction }) => {
      const call = calls.find(
        (row) => row.readname === readname && row.est_nonA_pos === est_nonA_pos,
      );
      return Math.fround(+call![`p_${prediction}`]);
    });
    const { yc, yr, yl, yb = '', yp = [], yq = [] } = records.find(({ name }) => name === readname);
    expect({ yc, yr, yl, yb, yp, yq }, readname).toEqual({
      yc: readClass,
      yr: comments,
      yl: +polya_length > 0 ? Math.fround(+polya_length) : undefined,
      yb: own.map(({ prediction }) => prediction).join(''),
      yp: own.map(({ est_nonA_pos }) => Math.fround(+est_nonA_pos)),
      yq: probabilities,
    });
  }
  return residues.length;
}

testNeeding([PYSAM], "the tags hold each read's calls after reclassification", async () => {
  const { results } = await experiment();
  let removed = 0;
  for (const sample of ['WT_1', 'KO_1', 'KO_2']) {
    expect(await expectTags(results, sample)).toBeGreaterThan(0);
    removed += readTsv(
      join(results, 'analysis/reclassified', sample, 'removed_residues.tsv'),
    ).length;
  }
  expect(removed).toBeGreaterThan(0);
});

testNeeding([SAMTOOLS], 'the records keep every byte, and the header gains one line', async () => {
  const { results, file } = await experiment();
  const [given, exported] = [file('KO_1/calls.bam'), join(results, 'exports/bam/KO_1.bam')];
  const [before, after] = [await headerOf(given), await headerOf(exported)];
  expect(after.slice(0, -1).sort()).toEqual(before.sort());
  expect(after.at(-1)).toMatch(/^@PG\tID:foxtail\tPN:foxtail\tPP:basecaller\tVN:\d/);

  const stripped = join(scratch(), 'stripped.bam');
  await samtools('view', '--no-PG', '-b', ...WITHOUT_OURS, '-o', stripped, exported);
  const afterText = (path: string) => {
    const bytes = gunzipSync(readFileSync(path));
    return bytes.subarray(8 + bytes.readUInt32LE(4));
  };
  expect(afterText(stripped).equals(afterText(given))).toBe(true);
  expect(existsSync(`${exported}.bai`)).toBe(false);
});

testNeeding(
  [PYSAM],
  'the results of release 0.1.0 are exported, with reads that moved',
  async () => {
    const [results, outdir] = [join(STORED, 'results'), scratch()];
    const sheet = join(STORED, 'samplesheet.csv');
    await succeeds(exportFrom(results, 'bam', '--input', sheet, '--outdir', outdir));
    expect(await expectTags(results, 'KO_1', outdir)).toBeGreaterThan(0);
  },
);

test('the reads of another sample are refused', async () => {
  const [reads, outdir] = [join(STORED, 'KO_1/calls.bam'), scratch()];
  const flags = ['--reads', reads, '--outdir', outdir];
  const { status, stderr } = await exportFrom(join(STORED, 'results'), 'bam', ...flags);
  expect(stderr).toMatch(/KO_1.calls.bam: it lacks \d+ reads of sample WT_1/);
  expect([status, readdirSync(outdir)]).toEqual([2, []]);
});

testNeeding([SAMTOOLS], 'an export can be analysed and exported again', async () => {
  const { reads, records } = plainReads(6);
  const pod5 = await pod5Of(reads);
  const exportOf = async (bam: string) =>
    join((await call(bam, pod5, '--export', 'bam')).outdir, 'exports/bam/s.bam');
  const first = await exportOf(bamOf(records));
  const second = await exportOf(first);
  expect(await samtools('view', second)).toBe(await samtools('view', first));
  expect((await headerOf(second)).at(-1)).toContain('ID:foxtail.1\tPN:foxtail\tPP:foxtail');
});

/** Exports the files of a sample whose results hold these reads, all blank. */
async function exportRuns(names: string[], runs: Partial<SequencingRun>[], reference?: string) {
  const [sampleDir, outdir] = [scratch(), scratch()];
  const classes = names.map((name) => [name, 50, 'blank', 'MAU']);
  const header = ['readname', 'polya_length', 'class', 'comments'];
  writeIn(sampleDir, 'read_classes.tsv', tsv([header, ...classes]));
  writeIn(sampleDir, 'calls.tsv', 'readname\tstatus\test_nonA_pos\tprediction\tp_C\tp_G\tp_U\n');
  writeIn(sampleDir, 'qc.json', JSON.stringify({ reads: names.length, residues: {} }));
  const sample = { ...sampleOf('s'), runs: runs.map((run) => ({ signal: '', ...run })) };
  await exportBam({ sample, sampleDir, outdir, reference, skipBadFiles: false });
  return join(outdir, 'bam/s.bam');
}

const samOf = (lines: string[], folder = scratch(), name = 'a.sam') =>
  writeIn(folder, name, `${lines.join('\n')}\n`);

/** Sorted and spliced reads on the first and last of three contigs, and then unmapped ones. */
function sortedReads(length: number, count: number) {
  const random = seededRandom('sorted', length);
  const below = (most: number) => Math.floor(most * random());
  const places = Array.from({ length: count }, () => [2 * below(2), 1 + below(length / 2)]);
  places.sort((a, b) => a[0] - b[0] || a[1] - b[1]);
  const placed = places.map(([contig, start]) => {
    const intron = 1 + below(Math.min(length / 4, 2 ** below(27)));
    return [16 * below(2), `c${contig}`, start, 60, `40M${intron}N60M`, '=', 5, -7];
  });
  const unplaced = Array(9).fill([4, '*', 0, 0, '*', '*', 0, 0]);
  const records = [...placed, ...unplaced].map((fields, at) =>
    [`r${at}`, ...fields, randomBases(random, 100), '*', 'ts:i:9\tts:A:+\tmv:B:c,5,1'].join('\t'),
  );
  const contigs = [0, 1, 2].map((at) => `@SQ\tSN:c${at}\tLN:${length}`);
  const regions = Array.from({ length: 40 }, (_, at) => {
    const start = 1 + below(length * 0.7);
    return `c${at % 3}:${start}-${start + below(length / 2 ** below(14))}`;
  });
  const header = ['@HD\tVN:1.6\tSO:coordinate', ...contigs];
  return { header, records, regions, names: records.map((_, at) => `r${at}`) };
}

for (const [length, index] of [
  [3e6, 'bai'],
  [2e9, 'csi'],
] as const) {
  testNeeding([SAMTOOLS], `its .${index} answers as that of samtools does`, async () => {
    const { header, records, regions, names } = sortedReads(length, 4000);
    const given = join(scratch(), 'sorted.bam');
    await samtools('view', '--write-index', '-o', given, samOf([...header, ...records]));
    const exported = await exportRuns(names, [{ reads: given }]);
    expect(readdirSync(dirname(exported))).toEqual(['s.bam', `s.bam.${index}`]);
    const found = await samtools('view', ...WITHOUT_OURS, exported, ...regions, '*');
    expect(linesOf(found).length).toBeGreaterThan(1000);
    expect(found === (await samtools('view', given, ...regions, '*'))).toBe(true);
    expect(await samtools('idxstats', exported)).toBe(await samtools('idxstats', given));
  });
}

testNeeding([SAMTOOLS], 'many sorted files become one sorted file', async () => {
  const { header, records, names } = sortedReads(3e6, 400);
  const folder = scratch();
  for (let file = 0; file < 37; file++) {
    const own = records.filter((_, at) => at % 37 === file);
    samOf([...header, `@PG\tID:minimap2\tCL:${file % 2}`, ...own], folder, `${file}.sam`);
  }
  const exported = await exportRuns(names, [{ reads: folder }]);
  const found = linesOf(await samtools('view', ...WITHOUT_OURS, exported, 'c0', 'c2', '*'));
  const placeOf = (line: string) => line.split('\t').slice(2, 4);
  expect(found.map(placeOf)).toEqual(records.map(placeOf));
  expect(found.sort()).toEqual(records.toSorted());
  expect((await headerOf(exported)).filter((line) => line.includes('CL:'))).toHaveLength(4);
  expect(readdirSync(dirname(exported))).toEqual(['s.bam', 's.bam.bai']);
});

testNeeding([SAMTOOLS], 'a file that only claims to be sorted gets no index', async () => {
  const { header, records, names } = sortedReads(3e6, 20);
  const exported = await exportRuns(names, [{ reads: samOf([...header, ...records.reverse()]) }]);
  expect(linesOf(await samtools('view', ...WITHOUT_OURS, exported))).toEqual(records);
  expect((await headerOf(exported))[0]).toContain('SO:unknown');
  expect(readdirSync(dirname(exported))).toEqual(['s.bam']);
});

const lineOf = (name: string, flag: number, ...tags: string[]) =>
  [name, flag, 'tx1', 3, 60, '4M', '*', 0, 0, 'ACGT', 'IJKL', ...tags].join('\t');

testNeeding([SAMTOOLS], 'a barcode gets its own reads, with all their alignments', async () => {
  const own = [lineOf('a', 0, 'BC:Z:kit_barcode01'), lineOf('a', 2048)];
  const other = [lineOf('b', 0, 'BC:Z:kit_barcode02'), lineOf('b', 256)];
  const reads = samOf([...HEADER, ...other, ...own]);
  const exported = await exportRuns(['a'], [{ reads, barcode: 'barcode01' }]);
  expect(linesOf(await samtools('view', exported))).toEqual(
    own.map((line) => `${line}\tyc:Z:blank\tyr:Z:MAU\tyl:f:50`),
  );
});

const whyNot = (bam: string) => {
  expect(readdirSync(dirname(bam))).toEqual(['s.not_exported.txt']);
  return readFileSync(join(dirname(bam), 's.not_exported.txt'), 'utf8');
};

testNeeding([SAMTOOLS], 'CRAM keeps its bases and tags, given its reference', async () => {
  const fasta = writeIn(scratch(), 'a.fa', `>tx1\n${'GGACTT'.padEnd(1000, 'C')}\n`);
  const tags = ['ts:i:9', 'ts:A:+', 'mv:B:C,5,1', 'pa:B:i,1,2', 'qs:f:2', 'st:Z:x y', 'RG:Z:run'];
  const records = [lineOf('a', 0, ...tags), lineOf('b', 16), lineOf('c', 0, 'pt:i:-1')];
  const reads = join(scratch(), 'a.cram');
  await samtools('view', '-T', fasta, '-o', reads, samOf([...HEADER, ...records]));
  const exported = await exportRuns(['a', 'b', 'c'], [{ reads }], fasta);
  expect(linesOf(await samtools('view', ...WITHOUT_OURS, exported))).toEqual(records);
  expect(whyNot(await exportRuns(['a', 'b', 'c'], [{ reads }]))).toContain('--reference');
});

testNeeding([SAMTOOLS], 'FASTQ becomes unmapped records', async () => {
  const reads = writeIn(scratch(), 'a.fastq', '@a\tpt:i:50\nACGT\n+\nIJKL\n');
  expect(await samtools('view', await exportRuns(['a'], [{ reads }]))).toBe(
    'a\t4\t*\t0\t0\t*\t*\t0\t0\tACGT\tIJKL\tpt:i:50\tyc:Z:blank\tyr:Z:MAU\tyl:f:50\n',
  );
});

test('records that could not stay untouched leave a reason in place of the file', async () => {
  const tagged = samOf([...HEADER, lineOf('a', 0, 'yl:i:1')]);
  expect(whyNot(await exportRuns(['a'], [{ reads: tagged }]))).toContain('another program');
  const headers = [HEADER, [...HEADER, '@SQ\tSN:tx2\tLN:5']];
  const runs = headers.map((header, at) => ({ reads: samOf([...header, lineOf(`r${at}`, 0)]) }));
  expect(whyNot(await exportRuns(['r0', 'r1'], runs))).toContain('the same contigs');
});
