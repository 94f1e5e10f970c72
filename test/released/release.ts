import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { readJsonFile, scratch } from '../support/run.ts';

/** What the released commit wrote. See README.md here. */
export const STORED = join(import.meta.dirname, 'b344a47');
export const RELEASED = readJsonFile(join(STORED, 'interface.json'));

export function copyOfStored() {
  const folder = scratch();
  cpSync(STORED, folder, { recursive: true });
  return folder;
}
