import { execFileSync } from 'node:child_process';
import { mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { gunzipSync, gzipSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { KITS } from '../../../steps/lib/primers/kits.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { program, testNeeding } from '../../support/needs.ts';
import { execute, readTsv, ROOT } from '../../support/run.ts';
import { fastq, fuse, molecule, parseFastq } from '../../support/cdna-library.ts';
import { setUp } from '../../support/orient.ts';
import { randomBases, turned } from '../../support/sequences.ts';

const exact = Array.from({ length: 12 }, (_, at) => molecule(seededRandom('exact', at), 'PCS114'));
const [plus, minus] = ['+', '-'].map((strand) => exact.find((one) => one.strand === strand)!);
const ramp = (length: number) =>
  Array.from({ length }, (_, index) => String.fromCharCode(50 + (index % 70))).join('');
const exactReads = exact.map((one, at) => fuse(seededRandom('flanks', at), [one]));
const exactFastq = exactReads.map((read, i) => fastq(`r${i}`, read, ramp(read.length))).join('');

test('cuts at the primers, turns antisense reads round, and names them', async () => {
  const { stdout } = await setUp({ 'in.fq': exactFastq }).run('in.fq -k PCS114 -q 0.3 -U');
  const expected = exact.map(({ strand, insert, umi }, index) => {
    const start = 30 + (strand === '+' ? 25 : 50);
    const end = start + insert.length;
    const scores = [...ramp(end).slice(start)];
    const qualities = (strand === '+' ? scores : scores.reverse()).join('');
    return fastq(`${start}:${end}|r${index} strand=${strand} umi=${umi}`, insert, qualities);
  });
  expect(stdout).toBe(expected.join(''));
});

test('sends every read to one output, and counts it there', async () => {
  const random = seededRandom('outputs');
  const { ssp, vnp } = KITS.PCS114;
  const reads = [
    fastq('whole ch=1', fuse(random, [plus])),
    fastq('fused', fuse(random, [plus, minus, plus])),
    fastq('=bare', randomBases(random, 400)),
    fastq('dimer', `${ssp}CAGCAGGACC${turned(vnp)}`),
    fastq('poor', plus.bases, '%'.repeat(plus.bases.length)),
  ];
  const { run, text, cwd } = setUp({ 'in.fq.gz': gzipSync(reads.join('')) });
  const flags = '-k PCS114 -q 0.3 -U -y -p -z 100 -w w -u u -l l -K k -S s -D d -A a';
  const { stderr } = await run(`in.fq.gz out.fq.gz ${flags}`);

  const [whole, ...others] = parseFastq(
    gunzipSync(readFileSync(join(cwd, 'out.fq.gz'))).toString(),
  );
  expect(others).toEqual([]);
  expect(whole.bases).toBe(plus.bases);
  expect(whole.header).toBe(
    `@30:${30 + plus.bases.length}|whole CO:Z:ch=1\tTS:A:+\tRX:Z:${plus.umi}`,
  );
  expect(parseFastq(text('w')).map(({ header }) => header.split(' ')[1])).toEqual(
    [plus, minus, plus].map(({ strand, umi }) => `CO:Z:rescue=1\tTS:A:${strand}\tRX:Z:${umi}`),
  );
  expect([text('u'), text('k')]).toEqual([reads[2], reads[4]]);
  expect(text('l')).toMatch(/^@0:85\|dimer CO:Z:\tTS:A:\+\tRX:Z:None\n/);
  expect(readTsv(join(cwd, 'd')).map((row) => `${row.Read} ${row.Status}${row.Strand}`)).toEqual([
    'whole ch=1 1+',
    'fused 3+',
    'fused 3-',
    'fused 3+',
    "'=bare 0.",
    'dimer 1+',
  ]);
  expect(text('a')).toMatch(/^whole\t30\t55\tSSP\t100\t\+\nwhole\t\d+\t\d+\tVNP\t100\t-\nfused/);
  const stats = readTsv(join(cwd, 's')).filter((row) => row.Category !== 'Unusable');
  expect(stats.map((row) => Object.values(row).join(' ')).join('; ')).toBe(
    'ReadStats PassReads 4; ReadStats LenFail 1; ReadStats QcFail 1; ' +
      'Classification Primers_found 2; Classification Rescue 3; Classification Unusable 1; ' +
      'Strand + 2; Strand - 0; RescueStrand + 2; RescueStrand - 1; UnclassHitNr 0 1; ' +
      'RescueHitNr 6 3; RescueSegmentNr 3 1; Hits SSP,-VNP 2; Hits SSP,-VNP,VNP,-SSP,SSP,-VNP 1; ' +
      'ReadStats Umi_detected 4; ReadStats Umi_detected_final 1',
  );
  expect(stderr).toContain('fused: 1 (20.0%), with 3 segments');
});

test.each(['edlib', 'phmm'])(
  'tuned %s splits noisy concatemers alike on any threads',
  async (method) => {
    const random = seededRandom('noisy');
    const truth = Array.from({ length: 400 }, (_, index) =>
      Array.from({ length: index % 2 ? 1 : 4 }, () => molecule(random, 'PCS114', 0.05, 150)),
    );
    const reads = truth.map((molecules, index) => fastq(String(index), fuse(random, molecules)));
    const { run, text } = setUp({ 'in.fq': reads.join('') });
    await run(`in.fq one -m ${method} -k PCS114 -Y 200 -t 1 -w one.w -S one.s`);
    await run(`in.fq many -m ${method} -k PCS114 -Y 200 -t 3 -B 7 -w many.w -S many.s`);
    for (const end of ['', '.w', '.s']) expect(text(`many${end}`)).toBe(text(`one${end}`));
    expect(text('one.s').match(/^AutotuneSample/gm)).toHaveLength(30);

    const found = parseFastq(text('one') + text('one.w'));
    const strands = (parts: { strand?: string }[]) => parts.map(({ strand }) => strand).join('');
    const right = truth.filter(
      (molecules, index) =>
        strands(found.filter(({ id }) => id === `${index}`)) === strands(molecules),
    );
    // Over seeds, edlib has 99.9% and 96% of these 200 right. The bounds are three standard errors under that.
    expect(right.filter((molecules) => molecules.length === 1).length).toBeGreaterThanOrEqual(197);
    expect(right.filter((molecules) => molecules.length === 4).length).toBeGreaterThanOrEqual(184);
  },
);

test.each(['edlib', 'phmm'])('tuned %s finds no primers in trimmed reads', async (method) => {
  const random = seededRandom('trimmed');
  const reads = Array.from({ length: 300 }, (_, i) => fastq(`r${i}`, randomBases(random, 600)));
  const { stdout, stderr } = await setUp({ 'in.fq': reads.join('') }).run(`in.fq -m ${method}`);
  expect(parseFastq(stdout).length).toBeLessThanOrEqual(6);
  expect(stderr).toContain('--no-trim');
});

test('takes direct cDNA, and primers and pairs of your own', async () => {
  const random = seededRandom('own');
  const [front, back, insert] = [30, 40, 200].map((length) => randomBases(random, length));
  const { vnp } = KITS.PCS109;
  const { run } = setUp({
    'in.fq': fastq('own', front + insert + turned(back)) + fastq('dcs', vnp + insert + turned(vnp)),
    'own.fa': `>front\n${front}\n>back\n${back}\n`,
    pairs: '\ufeff+:front, -back | -:back,-front\r\n',
  });
  const own = await run('in.fq -q 0.2 -b own.fa -c pairs');
  expect(own.stdout).toBe(fastq('30:230|own strand=+', insert));
  const direct = await run('in.fq -q 0.2 -x DCS109');
  expect(direct.stdout).toBe(fastq('31:231|dcs strand=-', turned(insert)));
});

// Every other read is stored reversed, and each has a secondary record.
const sam = exactReads.flatMap((read, index) => {
  const scores = [...ramp(read.length)];
  const [flag, bases] = index % 2 ? [16, turned(read)] : [0, read];
  const qualities = (flag ? scores.reverse() : scores).join('');
  return [flag, flag | 256].map(
    (bits) => `r${index}\t${bits}\tx\t1\t60\t${read.length}M\t*\t0\t0\t${bases}\t${qualities}\n`,
  );
});
const samText = `@SQ\tSN:x\tLN:9999\n${sam.join('')}`;

test('SAM, a folder and a pipe give what FASTQ gives', async () => {
  const { run, cwd } = setUp({ 'in.fq': exactFastq, 'in.sam': samText });
  mkdirSync(join(cwd, 'pass'));
  const cut = exactFastq.indexOf('@r5\n');
  writeFileSync(join(cwd, 'pass/a.fastq'), exactFastq.slice(0, cut).replaceAll('\n', '\r\n'));
  writeFileSync(join(cwd, 'pass/b.fq.gz'), gzipSync(exactFastq.slice(cut)));
  const { stdout } = await run('in.fq -k PCS114 -q 0.3');
  expect(parseFastq(stdout)).toHaveLength(exact.length);
  expect((await run('in.sam -k PCS114 -q 0.3')).stdout).toBe(stdout);
  expect((await run('pass -k PCS114 -q 0.3')).stdout).toBe(stdout);

  const script = 'mkfifo out; cat in.fq | "$0" "$1" orient - out -k PCS114 -q 0.3 & cat out; wait';
  const args = ['-c', script, process.execPath, join(ROOT, 'dist/foxtail.mjs')];
  expect((await execute('sh', args, { cwd, timeout: 120_000 })).stdout).toBe(stdout);
});

test.each([
  ['-kPCS114 -pUq0.3 in.fq -', '-k PCS114 -p -U -q 0.3 in.fq'],
  ['-k PCS109 -q=0.3 -k PCS114 -Y 1e3 -x none -- in.fq', '-k PCS114 -q 0.3 in.fq'],
  ['-k PCS114 -q 0.3 -m edlib -g unused.hmm in.fq', '-k PCS114 -q 0.3 in.fq'],
  ['-k PCS114 -q 2 in.fq', '-k PCS114 -q 2 -m phmm in.fq'],
  ['-k PCS114 in.fq', '-k PCS114 -m edlib in.fq'],
])('%s means %s', async (line, plainLine) => {
  const { run } = setUp({ 'in.fq': exactFastq });
  const { stdout } = await run(line);
  expect(parseFastq(stdout)).toHaveLength(exact.length);
  expect(stdout).toBe((await run(plainLine)).stdout);
});

test('takes gzip through a pipe, and refuses it cut off', async () => {
  const { run, cwd } = setUp({ 'in.fq.gz': gzipSync(exactFastq) });
  const piped = (source: string) => {
    const script = `"$0" "$1" orient -k PCS114 -q 0.3 <(${source} in.fq.gz)`;
    return execute('bash', ['-c', script, process.execPath, join(ROOT, 'dist/foxtail.mjs')], {
      cwd,
    });
  };
  expect((await piped('cat')).stdout).toBe((await run('in.fq.gz -k PCS114 -q 0.3')).stdout);
  expect(await piped('head -c 900')).toMatchObject({
    status: 2,
    stderr: expect.stringContaining('cut off'),
  });
});

testNeeding([program('samtools')], 'BAM gives what FASTQ gives', async () => {
  const bam = execFileSync('samtools', ['view', '-b'], { input: samText });
  const { run } = setUp({ 'in.fq': exactFastq, 'in.bam': bam });
  expect((await run('in.bam -k PCS114')).stdout).toBe((await run('in.fq -k PCS114')).stdout);
});

test.each([
  ['in.fq out -g swapped.fa', 'this is FASTA'],
  ['in.fq out -r out', 'two outputs have this name'],
  ['in.fq in.fq', 'in.fq: this output is also an input'],
  ['in.fq out -u ./out', 'two outputs have this name'],
  ['in.fq out -Y 0', 'Give it with -q'],
  ['in.fq out -b swapped.fa', 'swapped.fa: SSP and VNP seem to be swapped'],
  ['in.fq out -c pairs', 'no primer is named FRONT'],
  ['cut.fq out -q 0.3 -t 2 -B 1', 'the file ends in the middle of a read'],
  ['swapped.fa out', 'this is FASTA'],
  ['blank.fq out', 'blank.fq: it holds no read'],
])('refuses %s and writes nothing', async (words, cause) => {
  const files = {
    'in.fq': exactFastq,
    'cut.fq': exactFastq.slice(0, -20),
    'blank.fq': '\n',
    'swapped.fa': `>VNP\n${KITS.PCS109.ssp}\n>SSP\n${KITS.PCS109.vnp}\n`,
    pairs: '+:FRONT,-VNP',
  };
  const { attempt, cwd, text } = setUp(files);
  const { status, stderr } = await attempt(words);
  expect(stderr).toContain(cause);
  expect(status).toBe(2);
  expect(readdirSync(cwd).sort()).toEqual(Object.keys(files).sort());
  expect(text('in.fq')).toBe(exactFastq);
});
