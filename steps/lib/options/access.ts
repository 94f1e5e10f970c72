// How a Nextflow task learns of logins and signatures. Its command is shown in reports and logs,
// so they come in a file.
import { join } from 'node:path';
import { readJson, writeJson } from '../files/json.ts';
import { admitLocation, privateLocations } from '../remote/location.ts';
import { declareOptions } from './declare.ts';

/** A level down, where -resume does not look: a renewed link must rerun no finished task. */
const ACCESS_FILE = 'private/urls.json';

export const accessOption = declareOptions({
  access: { type: 'path', description: 'The folder in which the sheet stage left signed URLs' },
});

export function writeAccess(folder: string): void {
  const urls = privateLocations();
  if (urls.length > 0) writeJson(join(folder, ACCESS_FILE), urls);
}

/** Gives the options back. */
export function withAccess<Options extends { access?: string }>(options: Options): Options {
  if (options.access) readJson<string[]>(join(options.access, ACCESS_FILE)).forEach(admitLocation);
  return options;
}
