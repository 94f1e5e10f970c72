// What a build is made from. Plain JavaScript, as it runs before any install.
import { createHash } from 'node:crypto';
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';

export const SOURCES = [
  ...['steps', 'scripts', 'bin', 'containers', 'models'],
  ...['package.json', 'package-lock.json', 'tsconfig.json', '.npmrc', 'LICENSE'],
];

/** Neither a release's list of digests nor what Python leaves behind changes a program. */
const IGNORED = /^(release\.json|__pycache__)$/;

/** @type {(root: string) => string} */
export function checksumOfSources(root) {
  const hash = createHash('sha256');
  /** @type {(name: string) => void} */
  function add(name) {
    const path = join(root, name);
    if (statSync(path).isDirectory()) {
      const children = readdirSync(path).filter((child) => !IGNORED.test(child));
      for (const child of children.sort()) add(`${name}/${child}`);
    } else hash.update(`${name}\0`).update(readFileSync(path));
  }
  for (const name of SOURCES) if (existsSync(join(root, name))) add(name);
  return hash.digest('hex').slice(0, 20);
}
