import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { foxtail, scratch, succeeds } from '../../support/run.ts';
import { randomBases, turned } from '../../support/sequences.ts';
import { simulate } from '../../support/simulated.ts';

const linesOf = (path: string) => readFileSync(path, 'utf8').split('\n').filter(Boolean);

function written(name: string, text: string) {
  const path = join(scratch(), name);
  writeFileSync(path, text);
  return path;
}

async function pair(reads: string, ...flags: (string | number)[]) {
  const folder = scratch();
  const { stderr } = await succeeds(foxtail(['pair', reads, '-o', folder, ...flags]));
  return { stderr, pairs: linesOf(join(folder, 'pair_ids_filtered.txt')) };
}

describe('filter_pairs', () => {
  const strand = randomBases(seededRandom('strands'), 600);
  const READS = {
    template: strand,
    complement: turned(strand),
    cutShort: turned(strand).slice(0, 300),
    sameStrand: strand,
    tiny: turned(strand).slice(0, 20),
  };
  const fastq = (reads: Record<string, string>) =>
    Object.entries(reads)
      .map(([id, bases]) => `@${id} ch=1\n${bases}\n+\n${'5'.repeat(bases.length)}\n`)
      .join('');

  async function filter(seconds: string[], reads: string, ...flags: (string | number)[]) {
    const list = written('pair_ids.txt', seconds.map((id) => `template ${id}\n`).join(''));
    const outcome = await foxtail(['pair', 'filter_pairs', list, reads, ...flags]);
    const beside = (end: string) => list.replace(/\.txt$/, end);
    return { ...outcome, kept: beside('_filtered.txt'), scored: beside('_scored.csv') };
  }

  test('keeps complementary ends, and accounts for every candidate', async () => {
    const seconds = ['complement', 'cutShort', 'sameStrand', 'tiny', 'absent'];
    const reads = written('reads.fastq', fastq(READS));
    const { stderr, kept, scored } = await filter(seconds, reads, '--min_length', 100);
    expect(linesOf(kept)).toEqual(['template complement', 'template cutShort']);
    expect(linesOf(scored)).toEqual([
      'read_id,read_id_next,score',
      'template,complement,2.0',
      'template,cutShort,2.0',
      expect.stringMatching(/^template,sameStrand,0\.[1-5]/),
    ]);
    expect(stderr).toMatch(/2 have complementary ends, 1 do not, 1 .* outside .* 1 .* not found/);
  });

  test('a score must exceed the threshold', async () => {
    const reads = written('reads.fastq', fastq(READS));
    const { kept } = await filter(['complement'], reads, '--align_threshold', 2);
    expect(linesOf(kept)).toEqual([]);
  });

  test('no candidates give no pairs', async () => {
    const { status, kept } = await filter([], written('reads.fastq', fastq(READS)));
    expect([status, linesOf(kept)]).toEqual([0, []]);
  });

  test.each([
    ['complement', fastq({ other: strand }), 'it has the sequence of no read'],
    ['complement', 'read_id\tchannel\na\t1\n', 'this is not BAM, SAM or FASTQ'],
    ['complement extra', fastq(READS), 'line 1: this is not two different read ids'],
  ])('bad input %# is refused', async (second, reads, cause) => {
    const { status, stderr, kept } = await filter([second], written('reads.fastq', reads));
    expect(stderr).toContain(cause);
    expect([status, existsSync(kept)]).toEqual([2, false]);
  });
});

describe('a simulated library', () => {
  const library = (...flags: string[]) =>
    simulate('--library', 'cdna', '--reads', 3000, '--duplex', 0.2, ...flags);
  let made: ReturnType<typeof library> | undefined;
  const plain = () => (made ??= library());

  function judge({ truth }: Awaited<ReturnType<typeof library>>, sample: string, pairs: string[]) {
    const mated = [...truth.values()].filter(
      (row) => row.sample === sample && row.duplex_mate !== 'NA',
    );
    const right = pairs
      .map((line) => line.split(' '))
      .filter(([first, second]) => truth.get(first)?.duplex_mate === second).length;
    expect(mated.length).toBeGreaterThan(100);
    return { found: right / (mated.length / 2), wrong: pairs.length - right };
  }

  test.each(['WT_1', 'WT_2'])('gives the true pairs of %s, by tags or summary', async (sample) => {
    const simulation = await plain();
    const reads = simulation.file(sample, 'calls.bam');
    const soon = ['--max-time-between-reads', 0.1];
    const { pairs } = await pair(reads, ...soon);
    const { found, wrong } = judge(simulation, sample, pairs);
    expect(found).toBeGreaterThan(0.93);
    expect(wrong).toBeLessThanOrEqual(1);
    const summary = simulation.file(sample, 'sequencing_summary.txt');
    expect((await pair(reads, '--summary', summary, ...soon)).pairs).toEqual(pairs);
  });

  test('warns that the usual thresholds pair strangers in cDNA', async () => {
    const { stderr } = await pair((await plain()).file('WT_2', 'calls.bam'));
    expect(stderr).toMatch(/Warning: About \d+ of the \d+ pairs .* by chance/);
  });

  test("takes Dorado's pairs, and pairs none of their reads again", async () => {
    const simulation = await library('--duplex-tags');
    const reads = simulation.file('WT_1', 'calls.bam');
    const { pairs: dorados } = await pair(reads, '--dorado-only');
    expect(judge(simulation, 'WT_1', dorados)).toEqual({ found: 1, wrong: 0 });

    const { pairs } = await pair(reads);
    expect(pairs.slice(0, dorados.length)).toEqual(dorados);
    const taken = new Set(dorados.flatMap((line) => line.split(' ')));
    const others = pairs.slice(dorados.length).flatMap((line) => line.split(' '));
    expect(others.filter((id) => taken.has(id))).toEqual([]);
  });

  test('--dorado-only refuses simplex reads', async () => {
    const reads = (await plain()).file('WT_1', 'calls.bam');
    const { status, stderr } = await foxtail(['pair', reads, '-o', scratch(), '--dorado-only']);
    expect(stderr).toContain('it has no duplex reads');
    expect(status).toBe(2);
  });
});
