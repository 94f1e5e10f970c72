// Reads the manual's pages, and runs their commands as a reader would type them.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { execute, ROOT } from './run.ts';

/** The fenced blocks of a page of docs/, in order. */
export function blocksOf(page: string) {
  const text = readFileSync(join(ROOT, 'docs', page), 'utf8');
  return [...text.matchAll(/^( *)```(\w+)\n(.*?)^\1```/gms)].map(([, indent, language, body]) => ({
    language,
    body: body.replaceAll(new RegExp(`^${indent}`, 'gm'), ''),
  }));
}

const PRELUDE = `
set -e
exec 2>&1
foxtail() { "$TESTED_NODE" "$TESTED_BUNDLE" "$@"; }
npx() { "$@"; }
`;

/** Gives all that the commands print. */
export async function typeIn(cwd: string, commands: string) {
  const env = { TESTED_NODE: process.execPath, TESTED_BUNDLE: join(ROOT, 'dist/foxtail.mjs') };
  const { status, stdout } = await execute('bash', ['-c', PRELUDE + commands], { cwd, env });
  if (status !== 0) throw new Error(`Exit status ${status} from\n${commands}\n${stdout}`);
  return stdout;
}
