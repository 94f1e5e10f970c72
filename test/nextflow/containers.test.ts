import { chmodSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect } from 'vitest';
import { STAGE_IMAGES } from '../../containers/images.ts';
import { VERSION } from '../../steps/lib/package.ts';
import { writeSlidingModels } from '../support/models.ts';
import { program, testNeeding } from '../support/needs.ts';
import { execute, readJsonFile, ROOT, scratch, succeeds } from '../support/run.ts';
import { writeIn } from '../support/sample.ts';
import { countByProcess, hasNextflow, hasPodman, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun, smallExperiment } from './support/results.ts';
import { simulatedRow, writeSheet } from './support/sheets.ts';

const REGISTRY = 'localhost/foxtail-tests';
const STRANGER = '54321';
const imageOf = (stage: string) => `${REGISTRY}/foxtail-${stage}:${VERSION}`;

async function digestOf(stage: string) {
  const args = ['image', 'inspect', '--format', '{{.Digest}}', imageOf(stage)];
  return (await succeeds(execute('podman', args))).stdout.trim();
}

function buildImages() {
  const base = process.env.FOXTAIL_TEST_BASE!;
  // The network is for Debian's procps and minimap2.
  const args = ['--engine', 'podman', '--registry', REGISTRY, '--base', base, '--network', 'host'];
  return succeeds(execute('npm', ['run', 'containers', '--', ...args], { cwd: ROOT }));
}
let building: Promise<unknown> | undefined;
const built = () => (building ??= buildImages());

async function runInPodman(launch: Launch, profiles: string, ...args: string[]) {
  await built();
  await launch.run('-profile', profiles, '--container_registry', REGISTRY, ...args);
  for (const { process, tag, container, workdir } of launch.tasks()) {
    expect(container).toBe(imageOf(process === 'IDENTIFY' ? tag : process.toLowerCase()));
    expect(readFileSync(join(workdir, '.command.run'), 'utf8')).toContain('podman run');
    expect(readFileSync(join(workdir, '.command.err'), 'utf8')).not.toMatch(
      /WebAssembly|could not be kept/,
    );
  }
}

testNeeding([hasPodman], "an image holds its own stage's program alone, for any user", async () => {
  await built();
  for (const { stage } of STAGE_IMAGES) {
    const script = `foxtail-${stage} --help >/dev/null && ps >/dev/null && cd /opt/foxtail && find . -type f; command -v minimap2 || true`;
    const { stdout } = await succeeds(
      execute('podman', ['run', '--rm', '--user', STRANGER, imageOf(stage), 'bash', '-ec', script]),
    );
    const files = stdout.split('\n');
    const holds = (part: string) => files.some((name) => name.includes(part));
    const isProgram = (name: string) => /^\.\/dist\/(?!store-|proxy-)[^/]+\.mjs$/.test(name);
    expect(files.filter(isProgram)).toEqual([
      `./dist/${stage === 'simulate' ? 'foxtail' : stage}.mjs`,
    ]);
    for (const store of ['store-s3', 'store-gs']) {
      expect(holds(store), stage).toBe(['sheet', 'index', 'extract'].includes(stage));
    }
    expect(holds('onnxruntime-node'), stage).toBe(stage === 'classify');
    expect(holds('builtin.onnx'), stage).toBe(stage === 'model');
    expect(holds('minimap2'), stage).toBe(stage === 'align');
    expect(files.filter((name) => name.endsWith('onnxruntime_binding.node')).length).toBeLessThan(
      2,
    );
  }
});

testNeeding(
  [hasNextflow, hasPodman, program('minimap2')],
  'align, orient and a Keras model run in Podman as any user, and -resume sees a changed image',
  async () => {
    const data = await smallExperiment('--library', 'cdna', '--unaligned');
    await writeSlidingModels(join(data, 'models'));
    const args = [
      ...['--input', writeSheet(data, [simulatedRow('WT_1')])],
      ...['--reference', join(data, 'transcripts.fa'), '--cdna_models', join(data, 'models')],
    ];
    const launch = new Launch();
    launch.config = `podman.runOptions = '--user ${STRANGER}'\nprocess.beforeScript = 'chmod 777 .'`;
    for (const folder of [launch.folder, dirname(launch.folder), data, dirname(data)])
      chmodSync(folder, 0o755);
    await runInPodman(launch, 'podman', ...args);
    expect(launch.tasks().map((task) => task.process)).toEqual(
      expect.arrayContaining(['ALIGN', 'ORIENT']),
    );
    await expectSameAsFoxtailRun(launch.results, args);

    const recorded = () => readJsonFile(join(launch.results, 'pipeline_info/run.json')).images;
    const before = recorded();
    expect(before.merge).toEqual({ name: imageOf('merge'), digest: await digestOf('merge') });
    const context = scratch();
    writeIn(
      context,
      'Containerfile',
      `FROM ${imageOf('compare')}\nRUN echo >> /opt/foxtail/dist/compare.mjs`,
    );
    await succeeds(execute('podman', ['build', '--tag', imageOf('compare'), context]));
    await runInPodman(launch, 'podman', ...args, '-resume');
    const again = launch.rerunTasks().filter((task) => task.process !== 'IDENTIFY');
    expect(countByProcess(again)).toEqual({ SHEET: 1, COMPARE: 1, REPORT: 1, PUBLISH: 1 });
    expect(recorded().compare.digest).toBe(await digestOf('compare'));
    expect(recorded().compare.digest).not.toBe(before.compare.digest);
  },
);
