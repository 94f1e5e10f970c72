// Kills, full disks and used output folders: no partial table, and no stale one.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readdirSync, readFileSync, truncateSync } from 'node:fs';
import { hostname } from 'node:os';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { testNeeding, type Need } from '../support/needs.ts';
import { execute, foxtail, ROOT, scratch, succeeds } from '../support/run.ts';
import { bamOf, contentsOf, HEADER, plainReads, pod5Of, sampleIn } from '../support/sample.ts';
import { startRun, tailSignal, writeIn } from '../support/sample.ts';

const { reads, records } = plainReads(400);
const pod5 = await pod5Of(reads);
const bam = bamOf(records);
const run = (outdir: string, ...flags: (string | number)[]) =>
  startRun(bam, pod5, outdir, '--part-size', 40, ...flags);
const commandFor = (outdir: string) => [
  join(ROOT, 'dist/foxtail.mjs'),
  ...['run', '--reads', bam, '--pod5', pod5, '--sample', 's', '--part-size', '40'],
  ...['--outdir', outdir],
];

const reference = scratch();
const startedAt = performance.now();
await succeeds(run(reference));
const runMilliseconds = performance.now() - startedAt;
const expected = contentsOf(reference);

/** Whatever stands under a final name is whole, and run.json stands only beside everything. */
function expectNothingPartial(outdir: string) {
  const folders = ['samples', 'analysis'].filter((name) => existsSync(join(outdir, name)));
  const found = contentsOf(outdir, folders);
  expect(expected).toMatchObject(found);
  if (existsSync(join(outdir, 'pipeline_info/run.json'))) expect(found).toEqual(expected);
}

const finishedChunks = (outdir: string) => {
  const work = join(outdir, 'foxtail-work');
  return (existsSync(work) ? readdirSync(work) : [])
    .filter((name) => name.startsWith('chunk-') && existsSync(join(work, name, 'done')))
    .map((name) => join(work, name));
};

async function killWhen(outdir: string, moment: (hasEnded: () => boolean) => Promise<unknown>) {
  const child = spawn(process.execPath, commandFor(outdir), { stdio: 'ignore' });
  const ended = once(child, 'exit');
  await moment(() => child.exitCode !== null);
  child.kill('SIGKILL');
  await ended;
}

test('killed at random moments, a run leaves no partial table, and ends the same', async () => {
  const random = seededRandom('kills');
  for (const outdir of [scratch(), scratch(), scratch()]) {
    for (let kill = 0; kill < 4; kill++) {
      await killWhen(outdir, () => sleep(random() * runMilliseconds));
      expectNothingPartial(outdir);
    }
    await succeeds(run(outdir));
    expect(contentsOf(outdir)).toEqual(expected);
  }
});

test('a rerun reuses the chunks that a killed run had finished', async () => {
  const outdir = scratch();
  await killWhen(outdir, async (hasEnded) => {
    while (!hasEnded() && finishedChunks(outdir).length < 3) await sleep(2);
  });
  const finished = finishedChunks(outdir).length;
  expect(finished).toBeGreaterThanOrEqual(3);
  expect((await succeeds(run(outdir))).stderr).toContain(`reused ${finished} of 10 chunks`);
  expect(contentsOf(outdir)).toEqual(expected);
});

test('a chunk that was cut after it had finished is made again', async () => {
  const outdir = scratch();
  await succeeds(run(outdir));
  truncateSync(join(finishedChunks(outdir)[0], 'calls.arrow'), 100);
  expect((await succeeds(run(outdir))).stderr).toContain('reused 9 of 10 chunks');
  expect(contentsOf(outdir)).toEqual(expected);
});

test('no chunk is reused after its reads, its signal or its options have changed', async () => {
  const [ownBam, ownPod5, outdir] = [bamOf(records), await pod5Of(reads), scratch()];
  const rerun = async (...flags: (string | number)[]) => {
    const { stderr } = await succeeds(startRun(ownBam, ownPod5, outdir, ...flags));
    return { isReused: stderr.includes('reused'), ...sampleIn(outdir).qc.classes };
  };
  expect(await rerun()).toMatchObject({ isReused: false, decorated: 200 });
  // This option belongs to merge, which always runs.
  const stricter = await rerun('--min-probability', 1);
  expect(stricter.isReused).toBe(true);
  expect(stricter.decorated).toBeLessThan(200);
  expect(await rerun('--min-mapq', 61)).toMatchObject({ isReused: false, unclassified: 400 });
  await rerun();
  const plainTails = reads.map((read, index) => ({ ...read, samples: tailSignal(index) }));
  await pod5Of(plainTails, ownPod5);
  expect(await rerun()).toMatchObject({ isReused: false, blank: 400 });
  bamOf(records.slice(1), HEADER, ownBam);
  expect(await rerun()).toMatchObject({ isReused: false, blank: 399 });
});

test.for([2, 20, 60, 400])(
  'stopped by a limit of %i blocks a file, a run says so',
  async (blocks) => {
    const outdir = scratch();
    const limited = ['-c', `ulimit -f ${blocks} && exec "$@"`, 'sh', process.execPath];
    const { status, stderr } = await execute('sh', [...limited, ...commandFor(outdir)]);
    expect([status, stderr]).toEqual([1, expect.stringContaining('A limit on file size')]);
    expectNothingPartial(outdir);
    await succeeds(run(outdir));
    expect(contentsOf(outdir)).toEqual(expected);
  },
);

const smallDisk: Need = () => (canMount ? undefined : 'the right to mount a tmpfs (unshare -rm)');
const canMount =
  (await execute('unshare', ['-rm', 'mount', '-t', 'tmpfs', 'none', scratch()])).status === 0;

testNeeding([smallDisk], 'on a full disk a run says so, and a rerun ends the same', async () => {
  // The disk lasts as long as the script, which keeps a copy of it after each run.
  const script = `size=$1 disk=$2 copies=$3; shift 3
    mount -t tmpfs -o size=$size none "$disk"
    "$@"; echo $?; cp -r "$disk" "$copies/full"
    mount -o remount,size=100m "$disk"
    "$@"; echo $?; cp -r "$disk" "$copies/freed"`;
  for (const size of ['4k', '40k', '150k', '300k', '450k', '700k']) {
    const [disk, copies] = [scratch(), scratch()];
    const shell = ['-rm', 'sh', '-c', script, 'sh', size, disk, copies, process.execPath];
    const { stdout, stderr } = await execute('unshare', [...shell, ...commandFor(disk)]);
    expect(stdout, stderr).toBe('1\n0\n');
    expect(stderr).toContain('The disk is full');
    expectNothingPartial(join(copies, 'full'));
    expect(contentsOf(join(copies, 'freed'))).toEqual(expected);
  }
});

test("a new result replaces the old one whole, and leaves the user's files", async () => {
  const outdir = scratch();
  const renamed = ['--reads', bam, '--pod5', pod5, '--sample', 'old', '--outdir', outdir];
  await succeeds(foxtail(['run', ...renamed, '--prefix', 'p']));
  writeIn(outdir, 'samples/old/notes.txt', 'mine');
  await succeeds(run(outdir, '--cleanup'));
  expect(contentsOf(outdir)).toEqual({ ...expected, 'samples/old/notes.txt': 'mine' });
  expect(existsSync(join(outdir, 'foxtail-work'))).toBe(false);

  const failed = await startRun(bamOf([]), pod5, outdir);
  expect(failed.status).toBe(2);
  expect(contentsOf(outdir)).toMatchObject(expected);
});

test.for(['report.html', 'analysis/count_class.tsv'])(
  "someone else's %s is never replaced",
  async (name) => {
    const outdir = scratch();
    const theirs = writeIn(outdir, name, 'theirs');
    const { status, stderr } = await run(outdir);
    expect([status, stderr]).toEqual([2, expect.stringContaining(theirs)]);
    expect(readFileSync(theirs, 'utf8')).toBe('theirs');
  },
);

test('a second run into a folder in use is refused', async () => {
  const outdir = scratch();
  writeIn(outdir, 'foxtail-work/lock', `${process.pid} ${hostname()}`);
  const { status, stderr } = await run(outdir);
  expect([status, stderr]).toEqual([2, expect.stringContaining('another run')]);
});
