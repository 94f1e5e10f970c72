// The profiles that need a cloud or a GPU are only resolved here, never run.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { VERSION } from '../../steps/lib/package.ts';
import { testNeeding } from '../support/needs.ts';
import { ROOT, scratch, succeeds } from '../support/run.ts';
import { hasNextflow, nextflow } from './support/pipeline.ts';

async function resolved(profiles: string) {
  const { stdout } = await succeeds(nextflow(['config', '-flat', '-profile', profiles, ROOT]));
  const lines = stdout.split('\n').filter((line) => line.includes(' = '));
  return Object.fromEntries(lines.map((line) => /^(.*?) = (.*)$/.exec(line)!.slice(1)));
}

const cached = (name: string) => `localhost-foxtail-${name}-${VERSION}.img`;

const probe = (name: string, labels: string[]) => `
process ${name} {
    ${labels.map((label) => `label '${label}'`).join('\n')}
    exec:
    def accelerator = task.accelerator ? [task.accelerator.request, task.accelerator.type] : null
    def requests = [container: task.container, queue: task.queue, accelerator: accelerator, clusterOptions: task.clusterOptions, containerOptions: task.containerOptions]
    println("${name} " + groovy.json.JsonOutput.toJson(requests))
}`;

/**
 * What tasks would ask for. The directives are closures, which `nextflow config` leaves as they
 * are; so stand-in processes print them, from within Nextflow itself and with no executor.
 */
async function requests(profiles: string, ...args: string[]) {
  const folder = scratch();
  const processes =
    probe('CLASSIFY', ['process_single', 'process_gpu']) + probe('EXTRACT', ['process_low']);
  writeFileSync(
    join(folder, 'probe.nf'),
    `${processes}\nworkflow {\n    CLASSIFY()\n    EXTRACT()\n}\n`,
  );
  writeFileSync(join(folder, 'local.config'), "process.executor = 'local'\n");
  // Apptainer and Singularity would pull any image that their cache lacks.
  for (const name of ['classify-cuda', 'extract']) writeFileSync(join(folder, cached(name)), '');
  const caches = { NXF_APPTAINER_CACHEDIR: folder, NXF_SINGULARITY_CACHEDIR: folder };
  const configs = ['-c', join(ROOT, 'nextflow.config'), '-c', 'local.config'];
  const { stdout } = await succeeds(
    nextflow(['run', 'probe.nf', ...configs, '-profile', profiles, ...args], folder, caches),
  );
  const of = (name: string) => JSON.parse(new RegExp(`^${name} (.*)`, 'm').exec(stdout)![1]);
  return { classify: of('CLASSIFY'), extract: of('EXTRACT') };
}

const NOTHING = { queue: null, accelerator: null, clusterOptions: null, containerOptions: null };
const image = (name: string, registry = 'localhost') => `${registry}/foxtail-${name}:${VERSION}`;
const QUEUES = ['--queue', 'plain', '--gpu_queue', 'fast'];

testNeeding(
  [hasNextflow],
  'awsbatch: classify alone gets a GPU, its queue and the CUDA image',
  async () => {
    expect(await resolved('awsbatch,gpu')).toMatchObject({
      'process.executor': "'awsbatch'",
      'aws.batch.maxSpotAttempts': '3',
      'params.device': "'cuda'",
    });
    expect(await requests('awsbatch,docker,gpu', ...QUEUES, '--container_registry', 'lab')).toEqual(
      {
        classify: {
          ...NOTHING,
          container: image('classify-cuda', 'lab'),
          queue: 'fast',
          accelerator: [1, null],
        },
        extract: { ...NOTHING, container: image('extract', 'lab'), queue: 'plain' },
      },
    );
  },
);

testNeeding([hasNextflow], 'googlebatch: the GPU has a type', async () => {
  expect(await resolved('googlebatch')).toMatchObject({
    'process.executor': "'google-batch'",
    'google.batch.maxSpotAttempts': '3',
    'params.device': "'cpu'",
  });
  expect(await requests('googlebatch,gpu')).toEqual({
    classify: {
      ...NOTHING,
      container: image('classify-cuda'),
      accelerator: [1, 'nvidia-tesla-t4'],
    },
    extract: { ...NOTHING, container: image('extract') },
  });
});

testNeeding(
  [hasNextflow],
  'slurm: the GPU is asked for with --gres, in any order of profiles',
  async () => {
    const { classify, extract } = await requests(
      'gpu,apptainer,slurm',
      ...QUEUES,
      '--gpu_type',
      'a100',
    );
    expect(classify).toMatchObject({
      ...NOTHING,
      queue: 'fast',
      clusterOptions: '--gres=gpu:a100:1',
      containerOptions: '--nv',
    });
    expect(extract).toMatchObject({ ...NOTHING, queue: 'plain' });
  },
);

const ENGINE_FLAGS = {
  docker: '--gpus all',
  podman: '--device nvidia.com/gpu=all --security-opt=label=disable',
  singularity: '--nv',
};
for (const [engine, containerOptions] of Object.entries(ENGINE_FLAGS)) {
  testNeeding([hasNextflow], `${engine}: classify alone is shown the GPU`, async () => {
    const { classify, extract } = await requests(`${engine},gpu`);
    expect(classify).toMatchObject({ ...NOTHING, containerOptions });
    expect(extract).toMatchObject(NOTHING);
  });
}

testNeeding([hasNextflow], 'without the gpu profile, no task asks for one', async () => {
  const { classify } = await requests('slurm,docker', ...QUEUES);
  expect(classify).toEqual({ ...NOTHING, container: image('classify'), queue: 'plain' });
});

testNeeding(
  [hasNextflow],
  'Apptainer and Singularity mount the inputs; Docker runs as the caller',
  async () => {
    expect(await resolved('apptainer')).toMatchObject({
      'apptainer.enabled': 'true',
      'apptainer.autoMounts': 'true',
    });
    expect(await resolved('singularity')).toMatchObject({
      'singularity.enabled': 'true',
      'singularity.autoMounts': 'true',
    });
    expect((await resolved('docker'))['docker.runOptions']).toContain('-u $(id -u)');
  },
);

testNeeding(
  [hasNextflow],
  'nextflow lint finds nothing, in a release that has it',
  async (context) => {
    const { stdout } = await succeeds(nextflow(['-h']));
    if (!/^ +lint /m.test(stdout)) context.skip('this release of Nextflow has no lint');
    const paths = ['main.nf', 'nextflow.config', 'modules', 'conf'].map((path) => join(ROOT, path));
    const outcome = await succeeds(nextflow(['lint', ...paths]));
    expect(outcome.stdout).not.toMatch(/^(Warn|Error)/im);
  },
);
