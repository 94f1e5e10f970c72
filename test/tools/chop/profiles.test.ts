// Primer search by profile HMM, against a plain Forward algorithm, known truth and HMMER itself.
import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { parseHmmer } from '../../../steps/lib/inputs/primers/hmmer.ts';
import { profileKernels } from '../../../steps/lib/kernels/profiles.ts';
import { modelOfPrimer } from '../../../steps/lib/primers/error-model.ts';
import { KITS, type Kit } from '../../../steps/lib/primers/kits.ts';
import { localEntries, type Model } from '../../../steps/lib/primers/profile.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { calibrate } from '../../../steps/tools/chop/profiles/calibrate.ts';
import { searchFor } from '../../../steps/tools/chop/profiles/search.ts';
import { withoutStrays } from '../../../steps/tools/chop/profiles/strays.ts';
import { parsePairs } from '../../../steps/tools/chop/protocol.ts';
import { fastq, fuse, molecule, parseFastq } from '../../support/cdna-library.ts';
import { program, testNeeding } from '../../support/needs.ts';
import { setUp } from '../../support/orient.ts';
import { scratch } from '../../support/run.ts';
import { below, randomBases, turned, withErrors } from '../../support/sequences.ts';

const { ssp, vnp } = KITS.PCS114;
const PRIMERS = { SSP: ssp, '-SSP': turned(ssp), VNP: vnp, '-VNP': turned(vnp) };
const kitSearch = () =>
  searchFor(calibrate(Object.entries(PRIMERS).map(([name, bases]) => modelOfPrimer(name, bases))));

/** The summed odds of all local alignments, by the textbook's three matrices. */
function plainForward(model: Model, text: string): number {
  const entries = localEntries(model);
  let above = model.nodes.map(() => ({ m: 0, i: 0, d: 0 }));
  let total = 0;
  for (const letter of text) {
    const row: typeof above = [];
    for (const [k, { bases, moves }] of model.nodes.entries()) {
      const [into, from, left] = [model.nodes[k - 1]?.moves, above[k - 1], row[k - 1]];
      const arriving = k ? from.m * into.mm + from.i * into.im + from.d * into.dm : 0;
      row.push({
        m: 4 * bases['ACGT'.indexOf(letter)] * (entries[k] + arriving),
        i: above[k].m * moves.mi + above[k].i * moves.ii,
        d: k ? left.m * into.md + left.d * into.dd : 0,
      });
      total += row[k].m + row[k].d;
    }
    above = row;
  }
  return total;
}

test('the scan, Forward and Backward all give the plain sum, for profiles of unlike lengths', () => {
  const random = seededRandom('forward');
  const primers = Array.from({ length: 9 }, () => randomBases(random, 12 + below(random, 35)));
  const { run, groups, setText } = profileKernels(primers.map((one) => modelOfPrimer(one, one)));
  expect(groups).toHaveLength(3);
  for (const group of groups) {
    for (const [lane, { profile, table }] of group.lanes.entries()) {
      const text = randomBases(random, 20) + withErrors(random, profile.name, 0.15) + 'ACGT';
      const [nodes, end] = [profile.nodes.length, text.length];
      setText(Buffer.from(text));
      run.scan(group.table, group.nodes, end);
      run.setBackground(0, end, 0);
      const sums = [
        run.sumEnds(lane, 0, end),
        run.forward(table, nodes, 0, end),
        run.backward(table, nodes, 0, end, 0),
      ];
      for (const sum of sums) expect(sum / plainForward(profile, text)).toBeCloseTo(1, 3);
    }
  }
});

test('chance gives no more hits than the E-value says, and a bare tail gives none', () => {
  const [random, search] = [seededRandom('chance'), kitSearch()];
  const hits = Array.from({ length: 1000 }, () =>
    search.find(Buffer.from(randomBases(random, 1000)), 0.1),
  );
  expect(hits.flat().length).toBeGreaterThan(10);
  expect(hits.flat().length).toBeLessThan(130);
  const tails = ['A', 'T', 'N'].map((letter) => letter.repeat(150)).join(randomBases(random, 100));
  expect(search.find(Buffer.from(tails), 0.01)).toEqual([]);
});

test('a primer is found once wherever it lies about the border of two blocks', () => {
  const search = kitSearch();
  const filler = randomBases(seededRandom('long'), 30_000);
  for (let start = 12_345; start < 12_395; start++) {
    const hits = search.find(Buffer.from(filler.slice(0, start) + ssp + filler.slice(start)), 1e-3);
    expect(hits.map(({ primer }) => primer)).toEqual(['SSP']);
    expect(Math.abs(hits[0].start - start) + Math.abs(hits[0].end - start - 25)).toBeLessThan(3);
  }
});

test.each([
  ['one weak hit', { '-VNP': 0.5 }, 2],
  ['one strong hit', { '-VNP': 0.001 }, 3],
  ['a weak joint of two molecules', { '-VNP': 0.1, SSP: 0.1 }, 4],
  ['a joint that chance could make', { '-VNP': 1, SSP: 1 }, 2],
])('of a molecule with %s inside, so many hits are believed', (_, inside, believed) => {
  const losses = [['SSP', 1e-6], ...Object.entries(inside), ['-VNP', 1e-6]] as [string, number][];
  const hits = losses.map(([primer, loss], at) => ({
    primer,
    loss,
    start: 99 * at,
    end: 99 * at + 25,
  }));
  expect(withoutStrays(parsePairs('', '+:SSP,-VNP|-:VNP,-SSP'), hits)).toHaveLength(believed);
});

function library(kit: Kit, errorRate: number) {
  const random = seededRandom('library', kit);
  const molecules = Array.from({ length: 100 }, () => molecule(random, kit, errorRate));
  const reads = molecules.map((one) => fuse(random, [one]));
  const countRight = (output: string, umiLength = 0) =>
    parseFastq(output).filter(({ id, strand, bases }) => {
      const truth = molecules[Number(id)];
      return (
        strand === truth.strand && Math.abs(bases.length + umiLength - truth.insert.length) < 30
      );
    }).length;
  return { reads, countRight, text: reads.map((read, at) => fastq(`${at}`, read)).join('') };
}

test.each(['PCS109', 'PCS110', 'PCS114', 'LSK114'] as const)(
  'orients %s reads with 10% errors',
  async (kit) => {
    const { text, countRight } = library(kit, 0.1);
    const { stdout } = await setUp({ 'in.fq': text }).run(`-m phmm -k ${kit} in.fq`);
    expect(countRight(stdout, kit.startsWith('PCS11') ? 28 : 0)).toBeGreaterThanOrEqual(96);
  },
);

function buildProfiles(): string {
  const [random, cwd] = [seededRandom('alignments'), scratch()];
  const built = Object.entries(PRIMERS).map(([name, bases]) => {
    const misread = (base: string) => (random() < 0.1 ? randomBases(random, 1, 'ACGT--') : base);
    const rows = Array.from(
      { length: 50 },
      (_, at) => `>${at}\n${[...bases].map(misread).join('')}\n`,
    );
    writeFileSync(join(cwd, 'in.afa'), rows.join(''));
    execFileSync('hmmbuild', ['--dna', `-n${name}`, 'out.hmm', 'in.afa'], { cwd });
    return readFileSync(join(cwd, 'out.hmm'), 'utf8');
  });
  return built.join('');
}

testNeeding(
  [program('hmmbuild')],
  "-g finds nhmmscan's hits, in their places and with like E-values",
  async () => {
    const { reads, text, countRight } = library('PCS114', 0.1);
    const fasta = reads.map((read, at) => `>${at}\n${read}\n`).join('');
    const hmm = buildProfiles();
    const files = setUp({ 'in.fq': text, 'in.fa': fasta, 'own.hmm': hmm });
    expect(countRight((await files.run('-g own.hmm in.fq')).stdout)).toBeGreaterThanOrEqual(96);

    execFileSync('hmmpress', ['own.hmm'], { cwd: files.cwd });
    const flags = '--max --watson --cpu 1 -E 0.001 -o /dev/null --tblout hits own.hmm in.fa';
    execFileSync('nhmmscan', flags.split(' '), { cwd: files.cwd });
    const rows = files
      .text('hits')
      .match(/^[^#].*/gm)!
      .map((row) => row.split(/ +/));
    expect(rows.length).toBeGreaterThan(120);
    const search = searchFor(parseHmmer('own.hmm', hmm));
    const gaps = rows.map(([name, , read, , , , from, to, , , , , eValue]) => {
      const hit = search
        .find(Buffer.from(reads[Number(read)]), 0.1)
        .find(({ primer }) => primer === name)!;
      const bases = Math.abs(hit.start + 1 - Number(from)) + Math.abs(hit.end - Number(to));
      return { bases, decades: Math.abs(Math.log10(hit.loss / Number(eValue))) };
    });
    expect(gaps.filter(({ bases }) => bases <= 6).length).toBeGreaterThan(0.9 * rows.length);
    expect(gaps.filter(({ decades }) => decades < 1).length).toBeGreaterThan(0.9 * rows.length);
  },
);

const EVEN = '1.38629 1.38629 1.38629 1.38629';
const MOVES = '0.10536 2.99573 2.99573 0.69315 0.69315 0.00000 *';
const ONE_NODE = [
  ...['HMMER3/f', 'NAME SSP', 'LENG 1', 'ALPH DNA', 'STATS LOCAL FORWARD -3.5 0.72'],
  ...['HMM A C G T', 'm->m', EVEN, MOVES, '1 * 0.00000 * * 1 c - - -', EVEN, MOVES, '//\n'],
].join('\n');

test('reads a profile with Windows line ends', () => {
  const [profile] = parseHmmer('p', ONE_NODE.replaceAll('\n', '\r\n'));
  expect(profile).toMatchObject({ name: 'SSP', tau: -3.5, lambda: 0.72, start: { dm: 1, dd: 0 } });
  expect(profile.nodes.map(({ bases }) => bases)).toEqual([[0, 1, 0, 0]]);
});

test.each([
  ['it holds no profile', '\n'],
  ['the format of HMMER 2', ONE_NODE.replace('3/f', '2.0')],
  ['not a profile of DNA', ONE_NODE.replace('DNA', 'amino')],
  ['no STATS LOCAL FORWARD line', ONE_NODE.replace('FORWARD', 'MSV')],
  ['line 10: expected 4 scores', ONE_NODE.replace('1 * 0', '1 x 0')],
  ['expected position 2 of 2', ONE_NODE.replace('LENG 1', 'LENG 2')],
  ['ends in the middle of a profile', ONE_NODE.slice(0, -3)],
  ['a second profile is named SSP', ONE_NODE + ONE_NODE],
])('refuses a file: %s', (cause, text) => {
  expect(() => parseHmmer('p', text)).toThrow(cause);
});

test('refuses profiles that make no pair', async () => {
  const { attempt } = setUp({ 'in.fq': fastq('r', ssp), 'own.hmm': ONE_NODE });
  const { status, stderr } = await attempt('-g own.hmm in.fq');
  expect(stderr).toContain('no profile is named -SSP or -VNP or VNP (it has SSP)');
  expect(status).toBe(2);
});

test('-m phmm cuts the UMI off with the SSP, and -U still reads it', async () => {
  const random = seededRandom('umi');
  const molecules = Array.from({ length: 10 }, () => molecule(random, 'PCS114'));
  const reads = molecules.map((one, at) => fastq(`${at}`, fuse(random, [one])));
  const { stdout } = await setUp({ 'in.fq': reads.join('') }).run(
    '-m phmm -k PCS114 -q 0.01 -U in.fq',
  );
  expect(parseFastq(stdout).map(({ header, bases }) => [header.split('umi=')[1], bases])).toEqual(
    molecules.map(({ umi, insert }) => [umi, insert.slice(umi.length)]),
  );
});
