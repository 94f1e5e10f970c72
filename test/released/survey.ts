// Lists what a program written against foxtail can rely on. The same code wrote interface.json
// from the released commit.
import { execFile } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { gunzipSync } from 'node:zlib';

/** The flags and one-letter forms in the help of a command, such as "foxtail pod5 view". */
export async function flagsOf(root: string, command: string) {
  const [bundle, ...words] = command.split(' ');
  const args = [join(root, 'dist', `${bundle}.mjs`), ...words, '--help'];
  const { stdout } = await promisify(execFile)(process.execPath, args);
  return [...stdout.matchAll(/^ {2,6}(?:(-\w), )?(--[\w-]+)/gm)].flatMap(([, letter, flag]) =>
    letter ? [letter, flag] : [flag],
  );
}

export function parametersOf(root: string) {
  const schema = JSON.parse(readFileSync(join(root, 'nextflow_schema.json'), 'utf8'));
  const groups: { properties: object }[] = Object.values(schema.$defs ?? schema.definitions);
  return groups.flatMap(({ properties }) => Object.keys(properties));
}

export function profilesOf(root: string) {
  const config = readFileSync(join(root, 'nextflow.config'), 'utf8');
  const profiles = /^profiles \{$(.*?)^\}/ms.exec(config)![1];
  return [...profiles.matchAll(/^ {4}(\w+) \{/gm)].map(([, name]) => name);
}

/** Every key of a JSON value, as a path such as "comparisons[].differing". */
export function keysOf(value: unknown, path = ''): string[] {
  if (Array.isArray(value)) return [...new Set(value.flatMap((one) => keysOf(one, `${path}[]`)))];
  if (typeof value !== 'object' || value === null) return [];
  return Object.entries(value).flatMap(([key, one]) => {
    const own = path ? `${path}.${key}` : key;
    return [own, ...keysOf(one, own)];
  });
}

/** For each file of a results folder, its columns or its keys. Samples are taken together. */
export function contentsOf(results: string) {
  const contents: Record<string, string[]> = {};
  for (const entry of readdirSync(results, { recursive: true, withFileTypes: true })) {
    const path = join(entry.parentPath, entry.name);
    if (!entry.isFile() || path.includes('foxtail-work')) continue;
    const name = path.slice(results.length + 1).replace(/(samples|reclassified)\/[^/]+\//, '$1/*/');
    const bytes = readFileSync(path);
    const text = (path.endsWith('.gz') ? gunzipSync(bytes) : bytes).toString();
    const columns = /\.tsv(\.gz)?$/.test(name) ? text.split('\n')[0].split('\t') : [];
    const names = name.endsWith('.json') ? keysOf(JSON.parse(text)) : columns;
    // MultiQC's data are keyed by sample and by value, which are no promise.
    const fixed = names.filter((key) => !key.startsWith('data.'));
    contents[name] = [...new Set([...(contents[name] ?? []), ...fixed])];
  }
  return contents;
}
