// `npm run release`: the package, the images, and a tag whose pipeline runs those images by digest.
// The digests go in a commit that only the tag reaches, as they would be wrong for any later one.
import { spawnSync } from 'node:child_process';
import { readFileSync, rmSync } from 'node:fs';
import { InputError } from '../steps/lib/errors.ts';
import { log } from '../steps/lib/log.ts';
import { declareOptions, type OptionValues } from '../steps/lib/options/declare.ts';
import { defineProgram, main } from '../steps/lib/options/program.ts';
import { packageFile, VERSION } from '../steps/lib/package.ts';
import { RELEASE_FILE } from './options/parameters.ts';

const TAG = `v${VERSION}`;

const options = declareOptions({
  registry: { type: 'string', required: true, description: 'Where to push the images' },
  remote: { type: 'string', default: 'origin', description: 'Where to push the tag' },
  engine: { type: 'string', description: 'As for `npm run containers`' },
  base: { type: 'string', description: 'The same' },
  network: { type: 'string', description: 'The same' },
  cuda: { type: 'boolean', description: 'The same' },
});

function run(command: string, ...args: string[]): string {
  const { status, stdout } = spawnSync(command, args, {
    encoding: 'utf8',
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  if (status !== 0) throw new InputError(`\`${command} ${args.join(' ')}\` failed; see above.`);
  return stdout.trim();
}

function checkReady(remote: string): void {
  if (run('git', 'status', '--porcelain')) {
    throw new InputError('This clone has changes that are not committed. Commit or remove them.');
  }
  if (run('git', 'tag', '--list', TAG) || run('git', 'ls-remote', '--tags', remote, TAG)) {
    throw new InputError(`The tag ${TAG} exists. A release never changes: raise the version.`);
  }
  if (!readFileSync('CHANGELOG.md', 'utf8').split('\n').includes(`## ${VERSION}`)) {
    throw new InputError(`CHANGELOG.md has no heading "## ${VERSION}". Say there what is new.`);
  }
}

/** Leaves the branch and the working tree as they were. */
function commitDigests(): string {
  try {
    run('npm', 'run', 'options');
    run('git', 'add', '--all');
    const message = `Pin the images of release ${VERSION}`;
    return run('git', 'commit-tree', run('git', 'write-tree'), '-p', 'HEAD', '-m', message);
  } finally {
    run('git', 'reset', '--hard', '--quiet');
    rmSync(RELEASE_FILE, { force: true });
  }
}

function release({ remote, ...forImages }: OptionValues<typeof options>): void {
  process.chdir(packageFile('.'));
  checkReady(remote);
  // Packing builds too.
  const tarball = run('npm', 'pack', '--silent').split('\n').at(-1);
  const flags = Object.entries(forImages).flatMap(([key, value]) =>
    value ? `--${key}=${value}` : [],
  );
  run('npm', 'run', 'containers', '--', ...flags, '--push', RELEASE_FILE);
  const commit = commitDigests();
  run('git', 'push', remote, `${commit}:refs/tags/${TAG}`);
  run('git', 'tag', TAG, commit);
  log.info(`Released ${TAG}. The package is ${tarball}.`);
}

await main(
  defineProgram({
    name: 'npm run release --',
    summary: 'Release the version that package.json names',
    options,
    run: release,
  }),
);
