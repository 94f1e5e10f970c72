import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { execute, foxtail, ROOT, scratch, succeeds } from '../support/run.ts';
import { simulate } from '../support/simulated.ts';

async function smallRun() {
  const { file } = await simulate('--reads', 120, '--transcripts', 6);
  const inputs = ['--reads', file('WT_1/calls.bam'), '--pod5', file('WT_1/pod5')];
  return {
    args: (outdir: string) => ['run', ...inputs, '--threads', 16, '--outdir', file(outdir)],
    classes: (outdir: string) =>
      readFileSync(file(outdir, 'samples/calls/read_classes.tsv'), 'utf8'),
  };
}

const limitedTo = (gib: number, args: (string | number)[]) =>
  execute('sh', [
    '-c',
    `ulimit -v ${gib * 2 ** 20} && exec "$@"`,
    'sh',
    process.execPath,
    join(ROOT, 'dist/foxtail.mjs'),
    ...args,
  ]);

test.runIf(process.platform === 'linux')(
  'under ulimit -v a run finishes with the same table, or names the limit',
  async () => {
    const { args, classes } = await smallRun();
    await succeeds(foxtail(args('free')));
    const { stderr } = await succeeds(limitedTo(4, args('limited')));
    expect(stderr).toMatch(/limited to 4.0 GiB.*room for 3 of the 16 threads/);
    expect(classes('limited')).toBe(classes('free'));
    expect(await limitedTo(2, args('tight'))).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('limited to 2.0 GiB here (ulimit -v'),
    });
  },
);

test.each([
  ['at its start', 'process.exit(3);'],
  [
    'in a task',
    "(await import('node:worker_threads')).parentPort.on('message', () => process.exit(3));",
  ],
])('a worker that dies %s ends the run', async (_when, script) => {
  const { args } = await smallRun();
  const copy = scratch();
  for (const name of [
    'package.json',
    'models/builtin.onnx',
    'dist/foxtail.mjs',
    'dist/parts/foxtail',
  ])
    cpSync(join(ROOT, name), join(copy, name), { recursive: true });
  writeFileSync(join(copy, 'dist/worker.mjs'), script);
  const { status, stderr } = await execute(process.execPath, [
    join(copy, 'dist/foxtail.mjs'),
    ...args('out'),
  ]);
  expect([status, stderr]).toEqual([1, expect.stringContaining('ended with status 3')]);
});
