import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';

const PACKAGE_FOLDER = /^.*node_modules\/(@[^/]+\/)?[^/]+/;

function noticeOf(folder: string): string {
  const read = (name: string): string => readFileSync(join(folder, name), 'utf8');
  const { name, version, license } = JSON.parse(read('package.json')) as Record<string, string>;
  const texts = readdirSync(folder).filter((file) => /^(licen[cs]e|notice)/i.test(file));
  return [`=== ${name} ${version} (${license})`, ...texts.map(read)].join('\n\n');
}

/** Bundles are passed on in packages and images, and their libraries' licences must go along. */
export function writeNotices(path: string, bundledFiles: string[]): void {
  const folders = new Set(bundledFiles.flatMap((file) => PACKAGE_FOLDER.exec(file)?.[0] ?? []));
  writeFileSync(path, `${[...folders].sort().map(noticeOf).join('\n\n')}\n`);
}
