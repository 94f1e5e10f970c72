// The pipeline as others get it: from a git URL, with nothing built.
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect } from 'vitest';
import { STAGE_IMAGES } from '../../containers/images.ts';
import { VERSION } from '../../steps/lib/package.ts';
import { program, testNeeding } from '../support/needs.ts';
import { execute, readJsonFile, scratch, succeeds } from '../support/run.ts';
import { writeIn } from '../support/sample.ts';
import { hasNextflow, hasPodman, Launch } from './support/pipeline.ts';
import { git, publishedCopy } from './support/project.ts';
import { startRegistry } from './support/registry.ts';
import { expectSameAsFoxtailRun, smallExperiment } from './support/results.ts';
import { simulatedRow, writeSheet } from './support/sheets.ts';

const input = ['--input', writeSheet(await smallExperiment(), [simulatedRow('WT_1')])];
const base = process.env.FOXTAIL_TEST_BASE!;

function launchFrom(url: string, env = {}) {
  const launch = new Launch();
  launch.project = url;
  // Offline, Nextflow refuses even a file: URL. npm's variables would point back at this checkout.
  const stranger = { NXF_OFFLINE: undefined, npm_config_local_prefix: undefined };
  launch.env = { ...stranger, NXF_ASSETS: scratch(), ...env };
  return launch;
}

const recordOf = ({ results }: Launch) => readJsonFile(join(results, 'pipeline_info/run.json'));
const buildLog = (launch: Launch) =>
  readFileSync(join(launch.tasks('BUILD')[0].workdir, '.command.err'), 'utf8');

testNeeding(
  [hasNextflow, hasPodman],
  'any commit builds its programs and images once',
  async () => {
    const { clone, url } = await publishedCopy();
    const commit = await git(clone, 'rev-parse', 'HEAD');
    const launch = launchFrom(url);
    await launch.run('-r', commit, ...input);
    expect(buildLog(launch)).toMatch(/added \d+ packages/);
    await expectSameAsFoxtailRun(launch.results, input);
    expect(recordOf(launch)).toMatchObject({ commit, revision: commit, images: {} });

    await launch.run('-r', 'main', ...input, '-resume');
    expect(buildLog(launch)).toBe('');
    expect(launch.tasks('EXTRACT')).toMatchObject([{ status: 'CACHED' }]);
    expect(recordOf(launch)).toMatchObject({ commit, revision: 'main' });

    // An image of other sources must not pass for this commit's. The network is for Debian's packages.
    await succeeds(execute('podman', ['tag', base, `localhost/foxtail-sheet:${VERSION}`]));
    const settings = readFileSync(process.env.CONTAINERS_CONF!, 'utf8').replace('"none"', '"host"');
    launch.env.CONTAINERS_CONF = writeIn(scratch(), 'containers.conf', settings);
    launch.env.FOXTAIL_BASE_IMAGE = base;
    await launch.run('-r', 'main', '-profile', 'podman', ...input, '-stub');
    expect(buildLog(launch)).toContain(`Built localhost/foxtail-sheet:${VERSION}`);
    expect(buildLog(launch)).not.toMatch(/added \d+ packages/);
    await launch.run('-r', 'main', '-profile', 'podman', ...input, '-stub');
    expect(buildLog(launch)).toBe('');
  },
);

testNeeding(
  [hasNextflow, hasPodman, program('docker-registry')],
  'a release pins its images, and its tag runs them with nothing built',
  async () => {
    const { address, env } = await startRegistry();
    const { clone, origin, url } = await publishedCopy();
    const flags = ['--registry', `${address}/lab`, '--engine', 'podman', '--base', base];
    const release = () =>
      execute('npm', ['run', 'release', '--', ...flags, '--network', 'host'], { cwd: clone, env });

    writeFileSync(join(clone, 'CHANGELOG.md'), `## ${VERSION}\n\nFor a test.\n`);
    expect((await release()).stderr).toContain('not committed');
    await git(clone, 'commit', '--all', '--message', 'Write the changelog');
    const head = await git(clone, 'rev-parse', 'HEAD');
    await succeeds(release());
    expect((await release()).stderr).toContain('A release never changes');

    const tag = `v${VERSION}`;
    expect(existsSync(join(clone, `nf-foxtail-${VERSION}.tgz`))).toBe(true);
    expect(await git(clone, 'status', '--porcelain')).toBe('');
    expect(await git(clone, 'rev-parse', 'HEAD')).toBe(head);
    expect(await git(origin, 'rev-parse', `${tag}^`)).toBe(head);
    expect(await git(origin, 'ls-tree', '-r', '--name-only', tag)).not.toMatch(/^dist\//m);

    // The launch has to pull them.
    const names = STAGE_IMAGES.map(({ name }) => `${address}/lab/foxtail-${name}`);
    await succeeds(execute('podman', ['rmi', ...names.map((name) => `${name}:${VERSION}`)]));

    const launch = launchFrom(url, env);
    launch.config = "process.scratch = true\nprocess.stageInMode = 'copy'";
    await launch.run('-r', tag, '-profile', 'podman', ...input);
    await execute('podman', ['rmi', ...new Set(launch.tasks().map((task) => task.container))]);
    await expectSameAsFoxtailRun(launch.results, input);

    const { commit, revision, images } = recordOf(launch);
    expect([commit, revision]).toEqual([await git(origin, 'rev-parse', tag), tag]);
    for (const [index, { name }] of STAGE_IMAGES.entries()) {
      const manifest = await fetch(
        `http://${address}/v2/lab/foxtail-${name}/manifests/${VERSION}`,
        {
          headers: { accept: 'application/vnd.oci.image.manifest.v1+json' },
        },
      );
      const digest = manifest.headers.get('docker-content-digest');
      expect(images[name]).toEqual({ name: `${names[index]}@${digest}`, digest });
    }
    for (const { process, container } of launch.tasks()) {
      expect(container).toBe(images[process.toLowerCase()].name);
    }
  },
);
