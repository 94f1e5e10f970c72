// Copies of the working tree, so that uncommitted changes are tested too.
import { cpSync, existsSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { execute, ROOT, scratch, succeeds } from '../../support/run.ts';

export const git = async (cwd: string, ...args: string[]) =>
  (await succeeds(execute('git', args, { cwd }))).stdout.trim();

async function copySources() {
  const copy = scratch();
  const files = await git(ROOT, 'ls-files', '-zco', '--exclude-standard');
  for (const file of files.split('\0').filter((file) => file && existsSync(join(ROOT, file)))) {
    cpSync(join(ROOT, file), join(copy, file), { verbatimSymlinks: true });
  }
  return copy;
}

export async function builtCopy() {
  const copy = await copySources();
  cpSync(join(ROOT, 'dist'), join(copy, 'dist'), { recursive: true });
  symlinkSync(join(ROOT, 'node_modules'), join(copy, 'node_modules'));
  return copy;
}

/** A clone with one commit, and the URL of the bare repository that is its origin. */
export async function publishedCopy() {
  const clone = await copySources();
  const origin = join(scratch(), 'foxtail.git');
  await git(clone, 'init', '--initial-branch', 'main');
  await git(clone, 'config', 'user.name', 'test');
  await git(clone, 'config', 'user.email', 'test@example.invalid');
  await git(clone, 'config', 'commit.gpgsign', 'false');
  await git(clone, 'add', '.');
  await git(clone, 'commit', '--message', 'test');
  await git(clone, 'clone', '--bare', '.', origin);
  await git(clone, 'remote', 'add', 'origin', origin);
  return { clone, origin, url: `file:${origin}` };
}
