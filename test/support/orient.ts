import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { foxtail, scratch, succeeds } from './run.ts';

/** A folder with these files, and `foxtail orient` to run in it. */
export function setUp(files: Record<string, string | Buffer>) {
  const cwd = scratch();
  for (const [name, content] of Object.entries(files)) writeFileSync(join(cwd, name), content);
  const attempt = (words: string) => foxtail(['orient', ...words.split(' ')], { cwd });
  const text = (name: string) => readFileSync(join(cwd, name), 'utf8');
  return { cwd, attempt, text, run: (words: string) => succeeds(attempt(words)) };
}
