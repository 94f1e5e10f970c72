// Whose tail is this? From SAM and summaries, through `foxtail run`.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { fileOf, tsv } from '../support/analysis.ts';
import { program, testNeeding } from '../support/needs.ts';
import { foxtail, readJsonFile, readTsv, scratch, succeeds } from '../support/run.ts';
import { pod5Of, sampleIn, TAIL, tailSignal } from '../support/sample.ts';
import { testId } from '../support/signal.ts';

// Without an anchor, nothing but TS orients a cDNA read.
const RANGE = [-1, TAIL.start, TAIL.end, -1, -1];
const TAGS = [`pt:i:${TAIL.length}`, `pa:B:i,${RANGE.join()}`];
const [REVERSE, SECONDARY] = [16, 256];

function bases(length: number, seed: string) {
  const random = seededRandom('bases', seed);
  return Array.from({ length }, () => 'ACGT'[Math.floor(4 * random())]).join('');
}

/** The read's label, flag, contig, position, MAPQ and CIGAR, then perhaps its bases and tags. */
type Line = [string, number, string, number, number, string, ...string[]];

function samOf(contigs: Record<string, number>, lines: Line[], model = 'rna004_130bps_sup@v5.2.0') {
  const rows = [
    ['@RG', 'ID:r', `DS:basecall_model=${model}`],
    ...Object.entries(contigs).map(([name, length]) => ['@SQ', `SN:${name}`, `LN:${length}`]),
    ...lines.map(([label, flag, contig, position, mapq, cigar, sequence = '*', ...tags]) => [
      ...[testId(label, 0), flag, contig, position, mapq, cigar, '*', 0, 0, sequence, '*'],
      ...(flag & SECONDARY ? [] : [...TAGS, ...tags]),
    ]),
  ];
  return {
    reads: fileOf(tsv(rows), 'reads.sam'),
    labels: [...new Set(lines.map(([label]) => label))],
  };
}

/** `fates` has each read's id in the analysis, or else why it is not there. */
async function run({ reads, labels }: { reads: string; labels: string[] }, ...flags: string[]) {
  const signal = labels.map((label) => ({
    read_id: testId(label, 0),
    samples: tailSignal(label, 30),
  }));
  const outdir = scratch();
  const given = [
    '--reads',
    reads,
    '--pod5',
    await pod5Of(signal),
    '--sample',
    's',
    '--outdir',
    outdir,
  ];
  await succeeds(foxtail(['run', ...given, '--threads', 1, ...flags]));
  const { reasons, qc, residues } = sampleIn(outdir);
  const merged = readTsv(join(outdir, 'analysis/merged.tsv.gz'));
  const fateOf = (id: string) =>
    merged.find((row) => row.readname === id)?.ensembl_transcript_id_short ?? reasons[id];
  const fates = Object.fromEntries(labels.map((label) => [label, fateOf(testId(label, 0))]));
  const { warnings } = readJsonFile(join(outdir, 'analysis/findings.json'));
  const counted = new Set(merged.map((row) => row.readname));
  expect(residues.filter((row) => !counted.has(row.readname))).toEqual([]);
  return { fates, warnings: [...qc.warnings, ...warnings].join('\n') };
}

const gtfOf = (...exons: [string, number, number, string, string, string?][]) =>
  fileOf(
    tsv(
      exons.map(([contig, start, end, strand, gene, transcript = `${gene}.t`]) => [
        ...[contig, 'x', 'exon', start, end, '.', strand, '.'],
        `gene_id "${gene}"; transcript_id "${transcript}";`,
      ]),
    ),
  );

const TRANSCRIPTS = { a1: 1500, a2: 1500, b1: 600 };
const GENES = () =>
  gtfOf(
    ['1', 1, 1500, '+', 'A', 'a1'],
    ['1', 1, 1500, '+', 'A', 'a2'],
    ['2', 1, 600, '+', 'B', 'b1'],
  );

test('direct RNA on transcripts: antisense and fused reads go, ordinary ones stay', async () => {
  const body = bases(1000, 'body');
  const { fates, warnings } = await run(
    samOf(TRANSCRIPTS, [
      ['sense', 0, 'a1', 1, 60, '1500M'],
      ['MAPQ 0', 0, 'a1', 1, 0, '1500M'],
      ['antisense', REVERSE, 'a1', 1, 60, '1500M'],
      ['fused', 0, 'a1', 1, 60, '1000M600S', body + bases(600, 'b'), 'SA:Z:b1,1,+,1000S600M,60,0;'],
      ['fused, turned', 0, 'a1', 1, 60, '1000M600S', '*', 'SA:Z:b1,1,-,600M1000S,0,0;'],
      ['fused at the 5′ end', 0, 'a1', 1, 60, '600S1000M', '*', 'SA:Z:b1,1,+,600M1000S,60,0;'],
      ['concatemer', 0, 'a1', 1, 60, '1000M600S', '*', 'SA:Z:a1,401,+,1000S600M,60,0;'],
      ['long clip', 0, 'a1', 1, 60, '1000M600S'],
      [
        'tail as a repeat',
        0,
        'a1',
        1,
        60,
        '1000M180S',
        body + 'GAA'.repeat(60),
        'SA:Z:b1,1,+,1000S180M,9,0;',
      ],
    ]),
    ...['--min-mapq', '0'],
  );
  expect(Object.entries(fates).filter(([, fate]) => fate !== 'a1')).toEqual([
    ['antisense', 'antisense'],
    ['fused', 'fused'],
    ['fused, turned', 'fused'],
  ]);
  expect(warnings).toMatch(/wrong strand.*\n.*another molecule/);
});

test("cDNA is judged by the RNA's strand and by the end that has the tail", async () => {
  const after = 'SA:Z:b1,1,-,1000S600M,60,0;';
  const { fates } = await run(
    samOf(
      TRANSCRIPTS,
      [
        ['poly(A)', 0, 'a1', 1, 60, '1500M', '*', 'TS:A:+'],
        ['poly(T)', REVERSE, 'a1', 1, 60, '1500M', '*', 'TS:A:-'],
        ['poly(A), reverse', REVERSE, 'a1', 1, 60, '1500M', '*', 'TS:A:+'],
        ['poly(T), forward', 0, 'a1', 1, 60, '1500M', '*', 'TS:A:-'],
        ['poly(T), fused', REVERSE, 'a1', 1, 60, '1000M600S', '*', 'TS:A:-', after],
        [
          'poly(T), owner',
          REVERSE,
          'b1',
          1,
          60,
          '1000S600M',
          '*',
          'TS:A:-',
          'SA:Z:a1,1,-,1000M600S,60,0;',
        ],
      ],
      'dna_r10.4.1_e8.2_400bps_sup@v5.0.0',
    ),
    ...['--library', 'cdna'],
  );
  expect(Object.values(fates)).toEqual(['a1', 'a1', 'antisense', 'antisense', 'fused', 'b1']);
});

const SMALL_GENOME = () =>
  gtfOf(
    ['Mito', 1001, 2500, '+', 'mRNA'],
    ['Mito', 2551, 2620, '+', 'tRNA'],
    ['plasmid', 101, 400, '-', 'host'],
    ['plasmid', 3001, 3300, '-', 'host'],
    ['plasmid', 1001, 2500, '-', 'nested'],
  );

test('on a small genome both strands count, and the body names the gene', async () => {
  const { fates } = await run(
    samOf({ chrM: 5000, plasmid: 5000 }, [
      ['into the tRNA', 0, 'chrM', 1001, 60, '1575M'],
      ['antisense', REVERSE, 'chrM', 1001, 60, '1500M'],
      ['spliced', REVERSE, 'plasmid', 201, 60, '200M2600N300M'],
      [
        'in two pieces',
        REVERSE,
        'plasmid',
        3001,
        60,
        '200S300M',
        '*',
        'SA:Z:plasmid,201,-,200M300S,60,0;',
      ],
      ['nested', REVERSE, 'plasmid', 1001, 60, '1500M'],
      ['fused', REVERSE, 'plasmid', 1001, 60, '500S1500M', '*', 'SA:Z:chrM,2001,+,1500S500M,60,0;'],
    ]),
    ...['--annotation', SMALL_GENOME()],
  );
  expect(Object.values(fates)).toEqual([
    'mRNA',
    'chrM:unassigned',
    'host',
    'host',
    'nested',
    'fused',
  ]);
});

test('a summary gives the same, as far as it tells', async () => {
  const columns = [
    ...[
      'read_id',
      'sequence_length_template',
      'poly_tail_length',
      'poly_tail_start',
      'poly_tail_end',
    ],
    ...['genome', 'direction', 'genome_start', 'genome_end', 'strand_start', 'strand_end'].map(
      (name) => `alignment_${name}`,
    ),
    ...['alignment_mapping_quality', 'alignment_num_supplementary_alignments'],
  ];
  const places: Record<string, [number, ...unknown[]]> = {
    mRNA: [1575, 'chrM', '+', 1000, 2575, 0, 1575, 60, 0],
    host: [500, 'plasmid', '-', 200, 3300, 0, 500, 60, 0],
    antisense: [900, 'spike', '-', 0, 900, 0, 900, 60, 0],
    fused: [2100, 'chrM', '+', 1000, 2500, 0, 1500, 60, 1],
    spike: [1500, 'spike', '+', 0, 900, 0, 900, 60, 0],
  };
  const labels = Object.keys(places);
  const rows = Object.entries(places).map(([label, [length, ...place]]) => [
    ...[testId(label, 0), length, TAIL.length, TAIL.start, TAIL.end],
    ...place,
  ]);
  const reads = fileOf(tsv([columns, ...rows]));
  const { fates } = await run(
    { reads, labels },
    '--annotation',
    SMALL_GENOME(),
    '--library',
    'drs',
  );
  expect(Object.values(fates)).toEqual(labels);
});

test('a long contig is a chromosome, whatever its name', async () => {
  const { fates, warnings } = await run(
    samOf({ ptg000001l: 138_000_000 }, [['reverse', REVERSE, 'ptg000001l', 1001, 60, '900M']]),
  );
  expect(fates.reverse).toBe('ptg000001l');
  expect(warnings).toContain('aligned to a genome (ptg000001l)');
});

test('--level gene forgives a low MAPQ if all alignments lie in one gene, in any order', async () => {
  const sam = samOf(TRANSCRIPTS, [
    ['isoforms', SECONDARY, 'a2', 1, 0, '900M'],
    ['paralogue', SECONDARY, 'b1', 1, 0, '500M'],
    ['isoforms', 0, 'a1', 1, 0, '900M'],
    ['paralogue', 0, 'a1', 1, 0, '900M'],
    ['late paralogue', 0, 'a1', 1, 0, '900M'],
    ['sure', 0, 'b1', 1, 60, '500M'],
    ['opposite gene', 0, 'a1', 1, 0, '900M'],
    ['alone', 0, 'a2', 1, 0, '900M'],
    ['two isoforms', 0, 'a1', 1, 60, '1000M600S', '*', 'SA:Z:a2,901,+,1000S600M,60,0;'],
    ['late paralogue', SECONDARY, 'a2', 1, 0, '900M'],
    ['late paralogue', SECONDARY, 'b1', 1, 0, '500M'],
    ['sure', SECONDARY, 'a1', 1, 0, '400M'],
    ['opposite gene', SECONDARY | REVERSE, 'b1', 1, 0, '500M'],
  ]);
  const { fates, warnings } = await run(sam, '--level', 'gene', '--annotation', GENES());
  expect(Object.values(fates)).toEqual(['A', 'low_mapq', 'low_mapq', 'B', 'A', 'A', 'A']);
  expect(warnings).toMatch(/1 read .* no other is listed/);
});

test('on a genome it does so only for listed alignments within the gene', async () => {
  const sam = samOf({ chr1: 5_000_000, chr2: 5_000_000 }, [
    ['repeat in the gene', 0, 'chr1', 1001, 0, '500M'],
    ['repeat in the gene', SECONDARY, 'chr1', 401, 0, '500M'],
    ['pseudogene', 0, 'chr1', 1001, 0, '500M'],
    ['pseudogene', SECONDARY | REVERSE, 'chr2', 90_001, 0, '500M'],
    ['alone', 0, 'chr1', 1001, 0, '500M'],
  ]);
  const { fates } = await run(sam, '--level', 'gene', '--annotation', GENES());
  expect(Object.values(fates)).toEqual(['A', 'low_mapq', 'low_mapq']);
});

testNeeding(
  [program('minimap2')],
  "foxtail's own alignment shows fused reads, isoforms and paralogues",
  async () => {
    const [own, shared, copied, other] = ['own', 'shared', 'copied', 'other'].map((seed) =>
      bases(600, seed),
    );
    const sequences = {
      a1: own + copied + shared,
      a2: bases(300, 'a2') + shared,
      b1: other + copied,
    };
    const fasta = Object.entries(sequences).map(([name, text]) => `>${name}\n${text}\n`);
    const reads = { A: shared, low_mapq: copied, fused: sequences.a1 + other };
    const sam = samOf(
      {},
      Object.entries(reads).map(([label, text]) => [label, 4, '*', 0, 0, '*', text]),
    );
    const flags = [
      '--reference',
      fileOf(fasta.join('')),
      '--annotation',
      GENES(),
      '--level',
      'gene',
    ];
    const { fates, warnings } = await run(sam, ...flags);
    expect(Object.values(fates)).toEqual(Object.keys(reads));
    expect(warnings).not.toContain('no other is listed');
  },
);
