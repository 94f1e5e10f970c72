// `foxtail orient` beside pychopper, on pychopper's own test files and on real SIRV reads.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { dataFile, publicData, testNeeding } from '../../support/needs.ts';
import { foxtail, scratch, succeeds } from '../../support/run.ts';
import { parseFastq } from '../../support/cdna-library.ts';

const SIRV = dataFile('cdna/sirv_pcs109.fastq');
const published = (name: string) => readFileSync(dataFile(`cdna/${name}`), 'utf8');
const orient = (args: string[], cwd = scratch()) => succeeds(foxtail(['orient', ...args], { cwd }));

testNeeding([publicData], "reproduces pychopper's UMI test byte for byte", async () => {
  const reads = dataFile('cdna/PCS111_umi_test_reads.fastq.gz');
  const { stdout } = await orient(['-U', '-m', 'edlib', '-k', 'PCS111', reads]);
  expect(stdout).toBe(published('PCS111_umi_test_reads_expected.fastq'));
});

testNeeding([publicData], "reproduces pychopper's custom-primer test byte for byte", async () => {
  const primers = join(scratch(), 'primers.fa');
  writeFileSync(primers, '>SSP\nGCAATCCCCAACAA\n>VNP\nCGACTGTTGTTGAAGC\n');
  const flags = '-Y 0 -B 3 -q 0.5 -m edlib -b'.split(' ');
  const { stdout } = await orient([...flags, primers, dataFile('cdna/ref.fq.gz')]);
  expect(stdout).toBe(published('expected_output.fas'));
});

testNeeding([publicData], 'finds 154 or more full-length SIRV reads, tails last', async () => {
  const reads = parseFastq((await orient(['-q', '0.35', '-z', '0', '-p', SIRV])).stdout);
  expect(reads.length).toBeGreaterThanOrEqual(154);
  // These old basecalls lose many a homopolymer, so not every read shows its tail.
  const endInA = reads.filter(({ bases }) => /A{6}/.test(bases.slice(-60))).length;
  const beginInT = reads.filter(({ bases }) => /T{6}/.test(bases.slice(0, 60))).length;
  expect(endInA).toBeGreaterThan(reads.length / 2);
  expect(endInA).toBeGreaterThan(20 * beginInT);
});

testNeeding([publicData], "-m phmm finds pychopper's 179 or more, on edlib's strands", async () => {
  const byProfile = parseFastq((await orient(['-m', 'phmm', SIRV])).stdout);
  expect(byProfile.length).toBeGreaterThanOrEqual(179);
  const strands = new Map(byProfile.map(({ id, strand }) => [id, strand]));
  const byEdits = parseFastq((await orient(['-q', '0.35', SIRV])).stdout);
  const shared = byEdits.filter(({ id }) => strands.has(id));
  expect(shared.length).toBeGreaterThanOrEqual(0.98 * byEdits.length);
  expect(shared.filter(({ id, strand }) => strands.get(id) !== strand)).toEqual([]);
});
