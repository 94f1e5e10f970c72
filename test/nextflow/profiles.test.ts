// The profiles that need a cloud or a GPU are only resolved here, never run.
import { join } from 'node:path';
import { expect } from 'vitest';
import { VERSION } from '../../steps/lib/package.ts';
import { testNeeding } from '../support/needs.ts';
import { ROOT, scratch, succeeds } from '../support/run.ts';
import { writeIn } from '../support/sample.ts';
import { hasNextflow, Launch, nextflow } from './support/pipeline.ts';

/** `site` is the configuration in the user's home, which Nextflow reads before the pipeline's. */
function homeWith(site: string) {
  const home = scratch();
  writeIn(home, 'config', site);
  return { NXF_HOME: home };
}

async function resolved(profiles: string, site = '') {
  const args = ['config', '-flat', '-profile', profiles, ROOT];
  const { stdout } = await succeeds(nextflow(args, scratch(), homeWith(site)));
  const lines = stdout.split('\n').filter((line) => line.includes(' = '));
  return Object.fromEntries(lines.map((line) => /^(.*?) = (.*)$/.exec(line)!.slice(1)));
}

const LABELS = {
  BASECALL: ['process_basecall', 'process_gpu'],
  CLASSIFY: ['process_single', 'process_gpu'],
  EXTRACT: ['process_low'],
};

const probe = ([name, labels]: [string, string[]]) => `
process ${name} {
    ${labels.map((label) => `label '${label}'`).join('\n')}
    exec:
    def accelerator = task.accelerator ? [task.accelerator.request, task.accelerator.type] : null
    def requests = [queue: task.queue, accelerator: accelerator, clusterOptions: task.clusterOptions, containerOptions: task.containerOptions]
    println("${name} " + groovy.json.JsonOutput.toJson(requests))
}`;

const PROBES = `
include { imageOf } from '${ROOT}workflows/programs'
${Object.entries(LABELS).map(probe).join('')}
workflow {
    ${Object.keys(LABELS).join('()\n')}()
    println("IMAGES " + groovy.json.JsonOutput.toJson(['basecall', 'classify', 'extract'].collect { name -> imageOf(name, params) }))
    println("CLI " + groovy.json.JsonOutput.toJson([workflow.session.config.navigate('aws.batch.cliPath')]))
}`;

/**
 * What tasks would ask for. The directives are closures, which `nextflow config` leaves as they
 * are; so stand-in processes print them, from within Nextflow itself and with no executor.
 */
async function requests(profiles: string, args: string[] = [], site = '') {
  const folder = scratch();
  writeIn(folder, 'probe.nf', PROBES);
  const local = "process.executor = 'local'\nprocess.resourceLimits = [cpus: 1, memory: 1.GB]\n";
  writeIn(folder, 'local.config', `${local}report.enabled = false\ntimeline.enabled = false`);
  const configs = ['-c', join(ROOT, 'nextflow.config'), '-c', 'local.config'];
  const { stdout } = await succeeds(
    nextflow(
      ['run', 'probe.nf', ...configs, '-profile', profiles, ...args],
      folder,
      homeWith(site),
    ),
  );
  const of = (name: string) => JSON.parse(new RegExp(`^${name} (.*)`, 'm').exec(stdout)![1]);
  const [basecall, classify, extract, images, [cli]] = [
    ...Object.keys(LABELS),
    'IMAGES',
    'CLI',
  ].map(of);
  return { basecall, classify, extract, images, cli };
}

const NOTHING = { queue: null, accelerator: null, clusterOptions: null, containerOptions: null };
const image = (name: string, registry = 'localhost') => `${registry}/foxtail-${name}:${VERSION}`;
const QUEUES = ['--queue', 'plain', '--gpu_queue', 'fast'];

testNeeding(
  [hasNextflow],
  'awsbatch: Dorado and classify get a GPU, its queue and their images',
  async () => {
    const args = [
      ...[...QUEUES, '--container_registry', 'lab', '--aws_cli', '/opt/bin/aws'],
      ...['--basecall', 'hac', '--dorado_image', 'lab/dorado:1'],
    ];
    const gpu = { ...NOTHING, queue: 'fast', accelerator: [1, null] };
    expect(await requests('awsbatch,docker,gpu', args)).toEqual({
      basecall: gpu,
      classify: gpu,
      extract: { ...NOTHING, queue: 'plain' },
      images: ['lab/dorado:1', image('classify-cuda', 'lab'), image('extract', 'lab')],
      cli: '/opt/bin/aws',
    });
  },
);

testNeeding([hasNextflow], "awsbatch keeps the user's own queue and AWS CLI", async () => {
  const site = "aws.batch.cliPath = '/home/bin/aws'\nprocess.queue = 'mine'";
  expect(await resolved('awsbatch,gpu', site)).toMatchObject({
    'process.executor': "'awsbatch'",
    'process.queue': "'mine'",
    'aws.batch.cliPath': "'/home/bin/aws'",
    'aws.batch.maxSpotAttempts': '3',
    'params.device': "'cuda'",
  });
});

testNeeding([hasNextflow], 'awsbatch refuses at launch what would fail in a job', async () => {
  const launch = new Launch();
  // Without its plugin, Nextflow has no way to call Amazon.
  launch.env = { NXF_PLUGINS_DEFAULT: 'false' };
  const log = await launch.fail('-profile', 'test,awsbatch', '--queue', 'q', '--basecall', 'hac');
  for (const fault of ['no AWS CLI', 'from localhost', 'needs --dorado_image']) {
    expect(log).toContain(fault);
  }
  expect(launch.tasks()).toEqual([]);
});

testNeeding([hasNextflow], 'googlebatch: the GPU has a type', async () => {
  expect(await resolved('googlebatch')).toMatchObject({
    'process.executor': "'google-batch'",
    'google.batch.maxSpotAttempts': '3',
    'params.device': "'cpu'",
  });
  expect(await requests('googlebatch,gpu')).toMatchObject({
    classify: { ...NOTHING, accelerator: [1, 'nvidia-tesla-t4'] },
    extract: NOTHING,
  });
});

testNeeding(
  [hasNextflow],
  "slurm: --gres joins the site's options, in any order of profiles",
  async () => {
    const site = `process {
    queue = { task.cpus > 0 ? 'short' : 'long' }
    clusterOptions = { "--account=\${params.prefix}" }
    containerOptions = '-B /data'
  }`;
    const args = ['--gpu_type', 'a100', '--prefix', 'lab'];
    const { classify, extract } = await requests('gpu,apptainer,slurm', args, site);
    const plain = {
      ...NOTHING,
      queue: 'short',
      clusterOptions: '--account=lab',
      containerOptions: '-B /data',
    };
    expect(extract).toEqual(plain);
    expect(classify).toEqual({
      ...plain,
      clusterOptions: '--account=lab --gres=gpu:a100:1',
      containerOptions: '-B /data --nv',
    });
  },
);

const ENGINE_FLAGS = {
  podman: '--device nvidia.com/gpu=all --security-opt=label=disable',
  singularity: '--nv',
};
for (const [engine, containerOptions] of Object.entries(ENGINE_FLAGS)) {
  testNeeding(
    [hasNextflow],
    `${engine}: classify is shown the GPU, and extract is not`,
    async () => {
      expect(await requests(`${engine},gpu`)).toMatchObject({
        classify: { ...NOTHING, containerOptions },
        extract: NOTHING,
      });
    },
  );
}

testNeeding([hasNextflow], 'without the gpu profile, only Dorado asks for one', async () => {
  const site = "process { withName: EXTRACT { container = 'my/extract' } }";
  expect(await requests('slurm,docker', QUEUES, site)).toMatchObject({
    basecall: { queue: 'fast', clusterOptions: '--gres=gpu:1', containerOptions: '--gpus all' },
    classify: { ...NOTHING, queue: 'plain' },
    images: [null, image('classify'), 'my/extract'],
  });
});

testNeeding([hasNextflow], 'conda supplies Node to every task, and minimap2 to ALIGN', async () => {
  const settings = await resolved('conda');
  expect(settings).toMatchObject({
    'conda.enabled': 'true',
    'process.conda': expect.stringContaining('nodejs'),
  });
  expect(settings["process.'withName:ALIGN'.conda"]).toMatch(/nodejs.*minimap2/);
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
    const paths = ['main.nf', 'nextflow.config', 'modules', 'workflows', 'conf'].map((path) =>
      join(ROOT, path),
    );
    const outcome = await succeeds(nextflow(['lint', ...paths]));
    expect(outcome.stdout).not.toMatch(/^(Warn|Error)/im);
  },
);
