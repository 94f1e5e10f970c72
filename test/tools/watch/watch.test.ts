import { appendFileSync, copyFileSync, readdirSync, readFileSync } from 'node:fs';
import { renameSync, writeFileSync } from 'node:fs';
import { get } from 'node:http';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { presentRate } from '../../../steps/tools/watch/timeline.ts';
import { judge, parseGoals } from '../../../steps/tools/watch/until.ts';
import { CHROMIUM, launchChromium, visit } from '../../support/chromium.ts';
import { program, testNeeding } from '../../support/needs.ts';
import { foxtail, scratch, succeeds } from '../../support/run.ts';
import {
  bamOf,
  contentsOf,
  placeIn,
  plainReads,
  pod5Of,
  sampleIn,
  writeIn,
} from '../../support/sample.ts';
import { finish, simulatedRun, startWatch } from './support.ts';

async function expectSameAsRun(outdir: string, ...flags: string[]) {
  const plain = scratch();
  await succeeds(foxtail(['run', '--threads', 1, '--outdir', plain, ...flags]));
  expect(contentsOf(outdir)).toEqual(contentsOf(plain));
}

test('a replay with late, partial and renamed files and a kill gives the results of run', async () => {
  const { pod5, sam, run } = await simulatedRun();
  const outdir = scratch();
  const flags = ['--sample', 's', '--part-size', '25'];
  const first = await startWatch(run, '--outdir', outdir, ...flags);
  writeIn(run, 'bam_pass/a_0.sam', sam[0]);
  const early = await first.when(({ files }) => files.taken === 1);
  expect(early.samples[0].reads).toBe(0);
  expect(early.waiting.signal).toBeGreaterThan(30);

  const half = readFileSync(pod5[1]);
  copyFileSync(pod5[0], placeIn(run, 'pod5/early_name.pod5'));
  writeIn(run, 'pod5/a_1.pod5', half.subarray(0, 5000));
  copyFileSync(pod5[2], join(run, 'pod5/.a_2.pod5.tmp'));
  await first.when(({ files, waiting }) => files.parts === 1 && waiting.files === 1);
  writeIn(run, 'bam_fail/a_0.sam', sam[1]);
  appendFileSync(join(run, 'pod5/a_1.pod5'), half.subarray(5000));
  const before = await first.when(({ files, waiting }) => files.taken === 4 && !waiting.files);
  renameSync(join(run, 'pod5/.a_2.pod5.tmp'), join(run, 'pod5/a_2.pod5'));
  await first.when(({ files }) => files.taken === 5);
  first.child.kill('SIGKILL');
  await first.ended;

  renameSync(join(run, 'pod5/early_name.pod5'), join(run, 'pod5/a_0.pod5'));
  const second = await startWatch(run, '--outdir', outdir, ...flags);
  const resumed = await second.when(({ files, waiting }) => files.taken === 5 && !waiting.files);
  expect(resumed.files.reusedParts).toBeGreaterThanOrEqual(before.files.parts);
  // The summary overtakes the last file.
  finish(run, 'pod5_files_in_final_dest=3\nbam_files_in_final_dest=3\n');
  writeIn(run, 'bam_pass/a_1.sam', sam[2]);
  const written = readdirSync(run, { recursive: true });
  const last = await second.when(({ files, waiting }) => files.taken === 6 && !waiting.files);
  const { status, log } = await second.ended;
  expect(status, log).toBe(0);
  expect(log).toContain('and called 0 more');
  expect(readdirSync(run, { recursive: true })).toEqual(written);
  await expectSameAsRun(outdir, '--reads', run, '--pod5', run, ...flags);

  const { classes, details } = sampleIn(outdir);
  expect(details.some((row) => row.readname !== row.signal_read_id)).toBe(true);
  expect(last.samples[0]).toMatchObject({
    reads: classes.length,
    analysed: classes.filter((row) => row.class !== 'unclassified').length,
    decorated: classes.filter((row) => row.class === 'decorated').length,
  });
});

test.each([
  ['cDNA', ['--library', 'cdna'], []],
  ['the pore caller', [], ['--model', 'pore']],
  ['signal alone', [], ['--find-tails']],
])('%s gives the results of run', async (_, simulated, flags) => {
  const { pod5, bam, run } = await simulatedRun(...simulated);
  pod5.forEach((path, at) => copyFileSync(path, placeIn(run, `pod5/a_${at}.pod5`)));
  copyFileSync(bam, placeIn(run, 'bam_pass/a_0.bam'));
  finish(run);
  const outdir = scratch();
  const { status, log } = await (
    await startWatch(run, '--outdir', outdir, '--sample', 's', ...flags)
  ).ended;
  expect(status, log).toBe(0);
  expect(log).toMatch(/Kept the calls of [1-9]\d+ reads, and called 0 more/);
  const reads = flags.includes('--find-tails') ? [] : ['--reads', run];
  await expectSameAsRun(outdir, ...reads, '--pod5', run, '--sample', 's', ...flags);
});

/** Follows a whole run in three pairs of files. `between` is called once the first are done. */
async function replay(
  { pod5, sam, run }: Awaited<ReturnType<typeof simulatedRun>>,
  flags: string[],
  between = () => {},
) {
  const outdir = scratch();
  pod5.forEach((path, at) => copyFileSync(path, placeIn(run, `pod5/a_${at}.pod5`)));
  writeIn(run, 'bam_pass/a_0.sam', sam[0]);
  const watch = await startWatch(run, '--outdir', outdir, '--sample', 's', ...flags);
  await watch.when(({ files, waiting }) => files.taken === 4 && !waiting.files);
  between();
  for (const at of [1, 2]) writeIn(run, `bam_pass/a_${at}.sam`, sam[at]);
  const live = await watch.when(({ files, waiting }) => files.taken === 6 && !waiting.files);
  expect(live.notices).toEqual([]);
  return {
    live: live.samples[0],
    async end() {
      finish(run);
      const { status, log } = await watch.ended;
      expect(status, log).toBe(0);
      await expectSameAsRun(outdir, '--reads', run, '--pod5', run, '--sample', 's', ...flags);
      return {
        log,
        classes: sampleIn(outdir, 's', flags.includes('--prefix') ? 'p_' : '').classes,
      };
    },
  };
}

const analysed = (classes: Record<string, string>[]) =>
  classes.filter((row) => row.class !== 'unclassified').length;

testNeeding(
  [program('minimap2')],
  'the reference and the annotation are read once for all files',
  async () => {
    const simulated = await simulatedRun('--unaligned');
    const [genome, genes] = [simulated.file('genome.fa'), simulated.file('annotation.gtf')];
    const texts = [genome, genes].map((path) => [path, readFileSync(path)] as const);
    const flags = ['--reference', genome, '--annotation', genes, '--level', 'gene'];
    const { live, end } = await replay(simulated, flags, () => {
      for (const [path] of texts) writeFileSync(path, 'spoilt');
    });
    for (const [path, text] of texts) writeFileSync(path, text);
    const { classes } = await end();
    expect(live.analysed).toBeGreaterThan(50);
    expect(live).toMatchObject({ reads: classes.length, analysed: analysed(classes) });
  },
);

test('filters, thresholds and a prefix hold for the live figures too', async () => {
  const flags = '--min-mapq 30 --min-probability 0.99 --no-qc --prefix p --skip-reclassify';
  const { live, end } = await replay(await simulatedRun(), flags.split(' '));
  const { classes } = await end();
  expect(live.analysed).toBe(analysed(classes));
  expect(live.decorated).toBe(classes.filter((row) => row.class === 'decorated').length);
});

test('UMIs and decisions are applied at the end, to the calls that were kept', async () => {
  const simulated = await simulatedRun(
    '--library',
    'cdna',
    '--primers',
    'untrimmed',
    '--copies',
    2,
  );
  const rows = [...simulated.truth.keys()].map(
    (id, at) => `${id},${at % 4 ? 'stop_receiving' : 'unblock'}\n`,
  );
  const decisions = writeIn(scratch(), 'decisions.csv', `read_id,decision\n${rows.join('')}`);
  const flags = ['--umi', '--decisions', decisions, '--exclude-rejected'];
  const { live, end } = await replay(simulated, flags);
  const { log, classes } = await end();
  expect(log).toMatch(/Kept the calls of [1-9]\d+ reads/);
  expect(analysed(classes)).toBeLessThan(live.analysed);
});

/** Twenty reads of each of two barcodes, every second one decorated. */
async function addBatch(run: string, batch: number, { hasSignal = true } = {}) {
  const { reads, records } = plainReads(40, `batch${batch}`);
  for (const [at, barcode] of ['barcode01', 'barcode02'].entries()) {
    const own = records.slice(20 * at, 20 * at + 20);
    for (const { tags } of own) (tags as unknown[]).push(['BC', 'Z', barcode]);
    bamOf(own, undefined, placeIn(run, `bam_pass/${barcode}/a_${batch}.bam`));
  }
  if (hasSignal) await pod5Of(reads, placeIn(run, `pod5/a_${batch}.pod5`));
}

const barcodeSheet = () =>
  writeIn(scratch(), 'sheet.csv', 'barcode,alias\nbarcode01,s\nbarcode02,<b>t\n');

test('--until ends a barcoded run while reads still lack their signal', async () => {
  const [run, outdir] = [scratch(), scratch()];
  await addBatch(run, 0);
  await addBatch(run, 1, { hasSignal: false });
  writeIn(run, 'pod5/a_1.pod5', 'half written');
  const watch = await startWatch(
    run,
    '--input',
    barcodeSheet(),
    '--outdir',
    outdir,
    '--until',
    'tx1=30',
  );
  const { goals } = await watch.when(
    ({ files, waiting }) => files.taken === 5 && waiting.files === 1,
  );
  expect(goals).toMatchObject([{ reached: '20', isMet: false }, { reached: '20' }]);
  await addBatch(run, 2);
  const { status, log } = await watch.ended;
  expect(status, log).toBe(0);
  expect(sampleIn(outdir).qc.comments).toMatchObject({ YAY: 20, NSG: 20 });
  const [frozen] = readdirSync(join(outdir, 'watched/1')).map((name) =>
    join(outdir, 'watched/1', name),
  );
  const rows = ['barcode01,s', 'barcode02,<b>t'].map((row) => `${row},${frozen},${frozen}\n`);
  await expectSameAsRun(
    outdir,
    '--input',
    writeIn(scratch(), 'sheet.csv', `barcode,alias,reads,pod5\n${rows.join('')}`),
  );
});

testNeeding(
  [program(CHROMIUM)],
  'the page follows the run, and Ctrl-C writes results',
  async () => {
    const [run, outdir] = [scratch(), scratch()];
    await addBatch(run, 0);
    const watch = await startWatch(
      run,
      '--input',
      barcodeSheet(),
      '--outdir',
      outdir,
      '--until',
      '2%',
      '--control',
      'tx1',
    );
    const foreign = await new Promise((resolve) => {
      get(`${watch.url}status`, { headers: { host: 'other.test' } }, (reply) =>
        resolve(reply.resume().statusCode),
      );
    });
    expect(foreign).toBe(403);
    const browser = await launchChromium();
    try {
      const { page, faults } = await visit(browser, watch.url);
      await addBatch(run, 1);
      const row = page.locator('#samples tbody tr', { hasText: '<b>t' });
      await row.filter({ hasText: '50.0% (35.2% to 64.8%)' }).waitFor({ timeout: 90_000 });
      expect(await page.locator('figure svg:not(.legend svg)').count()).toBe(5);
      expect(faults).toEqual([]);
    } finally {
      await browser.close();
    }
    watch.child.kill('SIGINT');
    expect((await watch.ended).status).toBe(0);
    expect(sampleIn(outdir).classes).toHaveLength(40);
  },
);

test('results inside the run folder are refused', async () => {
  const run = scratch();
  const { status, stderr } = await foxtail(['watch', run, '--outdir', join(run, 'results')]);
  expect([status, readdirSync(run)]).toEqual([2, []]);
  expect(stderr).toContain('where watch never writes');
});

test('the time left follows from the present rate', () => {
  const history = [0, 100, 200, 210].map((analysed, at) => ({
    time: 10_000 * at,
    reads: analysed,
    analysed,
    decorated: 0,
    lengths: [],
  }));
  expect(presentRate(history)).toBe(1);
  const [reads, width] = parseGoals('500, ACTB=10%');
  expect(judge(reads, { analysed: 100, decorated: 50 }, 2).secondsLeft).toBe(200);
  // At a half, Wilson's interval is z / sqrt(n + z²) wide, which is 0.1 from n = 381.
  expect(judge(width, { analysed: 100, decorated: 50 }, 1).secondsLeft).toBe(281);
  for (const text of ['0.02', '5,000', 'ACTB', '0%'])
    expect(() => parseGoals(text)).toThrow('--until');
});
