import {
  lstatSync,
  mkdirSync,
  readdirSync,
  readFileSync,
  truncateSync,
  writeFileSync,
} from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { kindOfReference } from '../../steps/align/reference.ts';
import { writeBam } from '../../steps/lib/formats/bam/write.ts';
import { dataFile, program, publicData, testNeeding } from '../support/needs.ts';
import { bundle, execute, scratch, succeeds } from '../support/run.ts';
import { parseSam, tagOf, viewBam } from '../support/samtools.ts';
import { simulate } from '../support/simulated.ts';

const tools = [program('minimap2'), program('samtools')];
const drs = await simulate('--reads', 300, '--unaligned');
const cdna = await simulate('--reads', 240, '--unaligned', '--library', 'cdna');
const unalignedBam = drs.file('WT_1', 'calls.bam');
const transcripts = drs.file('transcripts.fa');

function write(name: string, data: string | Buffer, folder = scratch(), mode = 0o644) {
  writeFileSync(join(folder, name), data, { mode });
  return join(folder, name);
}

async function align(
  reads: string,
  reference: string,
  flags: string[] = [],
  PATH = process.env.PATH,
) {
  const output = join(scratch(), 'aligned');
  const args = ['--reads', reads, '--reference', reference, '--output', output, ...flags];
  const outcome = await bundle('align', args, { env: { PATH } });
  const files = () => readdirSync(output).map((name) => join(output, name));
  return { ...outcome, files };
}

async function alignAndView(reads: string, reference: string) {
  const { status, stderr, files } = await align(reads, reference, ['--threads', '2']);
  expect(status, stderr).toBe(0);
  return { ...(await viewBam(files()[0])), stderr };
}

/** What samtools and minimap2 give by themselves. */
async function plainMinimap2(reads: string, reference: string, preset: string) {
  const fastq = write('reads.fq', (await succeeds(execute('samtools', ['fastq', reads]))).stdout);
  const { stdout } = await succeeds(
    execute('minimap2', ['-a', ...preset.split(' '), reference, fastq]),
  );
  return parseSam(stdout).records.filter((record) => !(record.flag & 0x900));
}

const withoutTags = (records: object[]) => records.map((record) => ({ ...record, tags: [] }));

for (const [name, simulation, reference, preset] of [
  ['direct RNA to transcripts', drs, 'transcripts.fa', '-x map-ont --for-only'],
  ['direct RNA to a genome', drs, 'genome.fa', '-x splice -uf -k14'],
  ['cDNA to transcripts', cdna, 'transcripts.fa', '-x map-ont'],
  ['cDNA to a genome', cdna, 'genome.fa', '-x splice'],
] as const) {
  testNeeding(tools, `${name}: minimap2's alignments with Dorado's tags`, async () => {
    const reads = simulation.file('KO_2', 'calls.bam');
    const before = await viewBam(reads);
    const after = await alignAndView(reads, simulation.file(reference));
    const plain = await plainMinimap2(reads, simulation.file(reference), preset);
    expect(after.stderr).toContain(`(${preset})`);
    expect(withoutTags(after.records)).toEqual(withoutTags(plain));
    expect(after.header).toEqual(expect.arrayContaining(before.header));
    expect(after.header.at(-1)).toMatch(/^@PG\tID:minimap2\tPP:basecaller\t/);

    for (const [index, record] of after.records.entries()) {
      const { tags } = before.records[index];
      expect(record.tags.slice(0, tags.length)).toEqual(tags);
      expect(tagOf(record, 'NM:i')).toBe(tagOf(plain[index], 'NM:i'));
      const { transcript } = simulation.truth.get(record.name)!;
      const contig = reference === 'genome.fa' ? 'chrSim1' : transcript;
      expect(record.contig).toBe(transcript === 'NA' ? '*' : contig);
    }
    const withBoth = after.records.filter(
      (record) => tagOf(record, 'ts:i') && tagOf(record, 'ts:A'),
    );
    expect(withBoth.length > after.records.length / 2).toBe(reference === 'genome.fa');
  });
}

testNeeding(
  tools,
  'a folder keeps each file, header and odd read, in one minimap2 run',
  async () => {
    const folder = scratch();
    const { header, records } = await viewBam(unalignedBam);
    const { sequence } = records.find(({ name }) => drs.truth.get(name)!.kind === 'normal')!;
    for (const part of ['a', 'b', 'c']) mkdirSync(join(folder, part));
    writeBam(
      join(folder, 'a', 'x.bam'),
      [...header, '@PG\tID:minimap2'],
      [
        { name: 'no-bases', tags: [['pt', 'i', 5]] },
        {
          name: 'twice',
          sequence,
          tags: [
            ['mv', 'Bc', [5, 1, 0]],
            ['NM', 'i', 999],
          ],
        },
        { name: 'twice', flag: 4 | 0x200, sequence },
      ],
    );
    writeBam(join(folder, 'b', 'x.bam'), header, []);
    const sam = `${header.join('\n')}\ntext\t4\t*\t0\t0\t*\t*\t0\t0\t${sequence}\t*\tbg:i:4000000000\n`;
    write('x.sam.gz', gzipSync(sam), join(folder, 'c'));

    const { stderr, files } = await align(
      folder,
      write('t.fa.gz', gzipSync(readFileSync(transcripts))),
    );
    expect(stderr.match(/Aligning/g)).toHaveLength(1);
    const [a, b, c] = await Promise.all(files().map(viewBam));
    expect(a.records.map(({ name, flag }) => `${name} ${flag}`)).toEqual([
      'no-bases 4',
      'twice 0',
      'twice 512',
    ]);
    expect(a.records[0].tags).toEqual(['pt:i:5']);
    expect(a.records[1].tags.filter((tag) => /^(mv|NM)/.test(tag))).toEqual([
      'mv:B:c,5,1,0',
      expect.stringMatching(/^NM:i:\d\d?$/),
    ]);
    expect(a.header.at(-1)).toMatch(/^@PG\tID:minimap2.1\tPP:minimap2\t/);
    expect(b.records).toEqual([]);
    expect(c.records[0]).toMatchObject({ contig: a.records[1].contig, quality: '*' });
    expect(tagOf(c.records[0], 'bg:i')).toBe('4000000000');
  },
);

testNeeding(tools, 'a wrong reference is warned of, and a repeated name refused', async () => {
  const bases = 'ACGGTCATTGCA'.repeat(50);
  const wrong = await align(unalignedBam, write('t.fa', `>x\n${bases}\n`));
  expect([wrong.status, wrong.stderr]).toEqual([0, expect.stringMatching(/Only 0.0% of 50 reads/)]);
  const repeated = await align(unalignedBam, write('t.fa', `>x 1\n${bases}\n>x 2\n${bases}\n`));
  expect([repeated.status, repeated.stderr]).toEqual([
    2,
    expect.stringMatching(/two sequences are named x/),
  ]);
});

testNeeding(
  [...tools, publicData],
  'real cDNA reads are spliced onto the SIRV genome',
  async () => {
    const reads = join(scratch(), 'sirv.bam');
    await succeeds(
      execute('samtools', ['import', '-0', dataFile('cdna/sirv_pcs109.fastq'), '-o', reads]),
    );
    const genome = dataFile('annotation/SIRV_genome.fa');
    const { records } = await alignAndView(reads, genome);
    expect(withoutTags(records)).toEqual(
      withoutTags(await plainMinimap2(reads, genome, '-x splice')),
    );
    expect(records.filter((record) => record.cigar.includes('N')).length).toBeGreaterThan(100);
  },
);

testNeeding([...tools, publicData], "reads of ACTB map to GENCODE's transcripts", async () => {
  const reference = dataFile('annotation/actb_gencode.fa');
  const [name, ...lines] = readFileSync(reference, 'utf8').split('>')[1].split('\n');
  const reads = join(scratch(), 'actb.bam');
  writeBam(reads, (await viewBam(unalignedBam)).header, [{ name: 'r', sequence: lines.join('') }]);
  const { records, stderr } = await alignAndView(reads, reference);
  expect(stderr).toContain('to a transcriptome');
  expect(records).toMatchObject([{ contig: name, position: 1, flag: 0 }]);
});

describe('without the real minimap2', () => {
  const summary = 'read_id\tpoly_tail_length\tpoly_tail_start\tpoly_tail_end\nr\t50\t100\t1600\n';

  test('aligned reads and tables pass through', async () => {
    const aligned = (await simulate('--reads', 6)).file('WT_1', 'calls.bam');
    for (const reads of [aligned, write('summary.out', summary)]) {
      for (const flags of [[], ['--copy']]) {
        const { status, stderr, files } = await align(reads, transcripts, flags, scratch());
        expect([status, stderr]).toEqual([0, '']);
        expect(files().map((file) => readFileSync(file))).toEqual([readFileSync(reads)]);
        expect(files()[0]).toMatch(reads === aligned ? /\.bam$/ : /\.tsv$/);
        expect(lstatSync(files()[0]).isSymbolicLink()).toBe(flags.length === 0);
      }
    }
  });

  test('unaligned reads get advice on installing it', async () => {
    const { status, stderr } = await align(unalignedBam, transcripts, [], scratch());
    expect([status, stderr]).toEqual([2, expect.stringContaining('apt install minimap2')]);
  });

  test.each([
    ['echo "out of luck" >&2; exit 3', 1, /minimap2 failed \(status 3\):\nout of luck/],
    ['kill -9 $$', 137, /want of memory/],
    ['printf "@SQ\\tSN:x\\tLN:9\\n"', 1, /minimap2 gave nothing/],
  ])('a minimap2 that does `%s` leaves no BAM', async (script, expectedStatus, message) => {
    const bin = scratch();
    write('minimap2', `#!/bin/sh\n[ "$1" = --version ] && exit 0\n${script}\n`, bin, 0o755);
    const { status, stderr, files } = await align(unalignedBam, transcripts, [], bin);
    expect([status, stderr]).toEqual([expectedStatus, expect.stringMatching(message)]);
    expect(
      await Promise.resolve()
        .then(files)
        .catch(() => []),
    ).toEqual([]);
  });

  test('every cut-off file is named, or with --skip-bad-files left for split', async () => {
    const folder = scratch();
    for (const name of ['a.bam', 'b.bam'])
      truncateSync(write(name, readFileSync(unalignedBam), folder), 5000);
    const { status, stderr } = await align(folder, transcripts, [], scratch());
    expect([status, stderr]).toEqual([2, expect.stringMatching(/a\.bam: .*\n.*b\.bam: /)]);
    expect(
      (await align(folder, transcripts, ['--skip-bad-files'], scratch())).files(),
    ).toHaveLength(2);
  });
});

describe('the kind of reference', () => {
  const fasta = (...lengths: number[]) =>
    lengths.map((length, index) => `>s${index} a>b\r\n${'A'.repeat(length)}\r\n`).join('');

  test.each([
    ['transcripts', fasta(2000, 3000), 'transcriptome'],
    [
      'transcripts with a giant among them',
      fasta(350_000, ...Array(200).fill(2000)),
      'transcriptome',
    ],
    ['a virus', `\ufeff${fasta(30_000)}`, 'genome'],
    ['one chromosome among many scaffolds', fasta(...Array(300).fill(9000), 1_100_000), 'genome'],
  ])('%s', async (_name, text, kind) => {
    expect(await kindOfReference(write('r.fa', text))).toBe(kind);
  });

  test.each([
    ['MMI\x02', /minimap2 index/],
    ['chr1\tsource\texon\n', /not FASTA/],
    ['>x\rACGT\r', /not FASTA/],
    [Buffer.from('>x\nACGT\n', 'utf16le'), /not FASTA/],
    ['>x\n', /no sequence/],
  ])('refuses %j', async (data, message) => {
    await expect(kindOfReference(write('r.fa', data))).rejects.toThrow(message);
  });
});
