import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { isChromosomeName } from '../../../../steps/lib/inputs/annotation/contig-names.ts';
import type { Body } from '../../../../steps/lib/inputs/annotation/genes.ts';
import { indexContigs } from '../../../../steps/lib/inputs/annotation/known-contigs.ts';

type Genes = Record<string, number[]>;
const MIRROR = 1_000_000;
const mirrored = (places: number[]) => places.map((place) => MIRROR - place).reverse();

const modelOf = (id: string, exons: number[], strand = '+', contig = 'chr1') => {
  const [start, end] = [exons[0], exons.at(-1)!];
  return { id: `${id}.t`, gene: { id }, contig, strand, start, end, exons };
};

/** The read's gene, which must be the same when the whole contig is turned round. */
function geneOf(genes: Genes, blocks: number[], known: Body['known'] = 'blocks') {
  const [plus, minus] = (['+', '-'] as const).map((strand) => {
    const turn = strand === '+' ? (places: number[]) => places : mirrored;
    const models = Object.entries(genes).map(([id, exons]) => modelOf(id, turn(exons), strand));
    const opposite = modelOf('opposite', [1, MIRROR], strand === '+' ? '-' : '+');
    const chromosome = indexContigs([...models, opposite])('chr1').genes!;
    const found = chromosome.assign({ strand, blocks: turn(blocks), known });
    return typeof found === 'string' ? found : found.id;
  });
  expect(minus).toBe(plus);
  return plus;
}

const MITO = { CO1: [5904, 7445], TD: [7518, 7585], CO2: [7586, 8269] };
const ATP = { ATP8: [8366, 8572], ATP6: [8527, 9207] };
const HOST = { host: [1000, 1500, 9000, 9600], nested: [3000, 6000] };
const IN_UTR = { host: [1000, 4000], small: [3500, 3620] };
const TANDEM = { first: [1000, 3000], second: [3100, 3700] };

test.each<[string, Genes, number[], string]>([
  ['enters the next tRNA by 3 nt', MITO, [5904, 7520], 'CO1'],
  ['runs through the next tRNA', MITO, [5904, 7585], 'CO1'],
  ['is short, and enters the tRNA by 25 nt', MITO, [7250, 7542], 'CO1'],
  ['is that tRNA', MITO, [7516, 7588], 'TD'],
  ['begins in the tRNA', MITO, [7520, 8269], 'CO2'],
  ['is a precursor that ends with a later gene', MITO, [5904, 8269], 'CO2'],
  [
    'has a long UTR that touches the next gene',
    { ND5: [12_337, 14_148], CYB: [14_747, 15_887] },
    [12_337, 14_750],
    'ND5',
  ],
  ['covers two overlapping genes', ATP, [8366, 9207], 'ATP6'],
  ['ends with the first of them', ATP, [8366, 8572], 'ATP8'],
  ['is spliced over a nested gene', HOST, [1000, 1500, 9000, 9300], 'host'],
  ['is the nested gene', HOST, [3500, 6010], 'nested'],
  ["is in the host's intron", HOST, [7000, 7600], 'host'],
  ['ends in the intron, just inside the nested gene', HOST, [1000, 3005], 'host'],
  ['ends with a small gene in its UTR', IN_UTR, [1000, 3620], 'host'],
  ['is that small gene', IN_UTR, [3500, 3620], 'small'],
  ['has a UTR that reaches into the next gene', TANDEM, [1000, 3300], 'first'],
  ['reads through to the end of the next gene', TANDEM, [1000, 3700], 'second'],
  [
    'has a last exon that is not annotated',
    { only: [1000, 3000] },
    [1000, 2900, 20_000, 20_400],
    'only',
  ],
  ['lies just after a gene', { only: [1000, 3000] }, [3050, 3400], 'unassigned'],
  ['only begins in a gene', { only: [1000, 3000] }, [2900, 6000], 'unassigned'],
  ['fits twins', { a: [1000, 3000], b: [2000, 3000] }, [2100, 3000], 'ambiguous'],
  ['covers more of one twin', { a: [1000, 3000], b: [2000, 3000] }, [1800, 3000], 'a'],
])('a read that %s', (_, genes, blocks, expected) => {
  expect(geneOf(genes, blocks)).toBe(expected);
});

test("a summary's span is not given to a gene in its intron", () => {
  expect(geneOf(HOST, [1000, 9300], 'span')).toBe('host');
  expect(geneOf(HOST, [3000, 6000], 'span')).toBe('nested');
});

test('in a crowded genome, a cut and ragged copy of a transcript goes to its gene', () => {
  const gene = fc.record({
    gap: fc.integer({ min: -40, max: 200 }),
    lengths: fc.array(fc.integer({ min: 300, max: 900 }), { minLength: 1, maxLength: 5 }),
  });
  const read = fc.record({
    pick: fc.nat(),
    cut: fc.nat(100),
    overrun: fc.integer({ min: -40, max: 120 }),
  });
  fc.assert(
    fc.property(
      fc.array(gene, { minLength: 2, maxLength: 6 }),
      read,
      (layout, { pick, cut, overrun }) => {
        let at = 1000;
        const exons = layout.map(({ gap, lengths }) => {
          const edges = [(at += gap), ...lengths.map((length) => (at += length))];
          return edges.length % 2 ? [...edges, (at += 300)] : edges;
        });
        const blocks = [...exons[pick % exons.length]];
        blocks[0] += cut;
        blocks[blocks.length - 1] += overrun;
        const genes = Object.fromEntries(exons.map((own, index) => [`g${index}`, own]));
        expect(geneOf(genes, blocks)).toBe(`g${pick % exons.length}`);
      },
    ),
    { numRuns: 300, seed: 14 },
  );
});

describe('contig names', () => {
  const matches = (reads: string, ...annotated: string[]) =>
    indexContigs(annotated.map((contig) => modelOf('g', [1, 9], '+', contig)))(reads).genes !==
    undefined;

  test.each([
    'chrM MT M chrMT Mito MtDNA ChrM Mt mitochondrion_genome NC_012920.1 J01415.2 NC_001224.1',
    'chr9 9 Chr9 chr09 chromosome_9 NC_000009.12 CM000671.2 NC_000075.7 CM001002.3',
    'chrX X NC_000023.11 CM000685.2 NC_000086.8 NC_003284.9',
    'chrXVI XVI NC_001148.4',
    'ChrC Pt chloroplast NC_000932.1',
    'chr1_KI270706v1_random KI270706.1',
  ])('%s are one', (list) => {
    const names = list.split(' ');
    for (const a of names) expect(names.filter((b) => !matches(a, b))).toEqual([]);
  });

  test('different chromosomes, and a name that fits two, do not match', () => {
    expect([
      matches('chrX', '10'),
      matches('chr1', 'chr11'),
      matches('MT', 'chrM', 'Mito'),
    ]).not.toContain(true);
  });

  test('chromosomes are told from transcripts', () => {
    const chromosomes = 'chr9 2L IV Mito CM000671.2 NC_004354.4 NW_003315905.1 scaffold_12 chrUn_x';
    const transcripts = 'tx1 CHRNA1 Chrna1-201 YBR237W_mRNA NM_001101.5 beta_gal MT-CO1 SIRV101';
    expect(`${chromosomes} ${transcripts}`.split(' ').filter(isChromosomeName).join(' ')).toBe(
      chromosomes,
    );
  });
});
