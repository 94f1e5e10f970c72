import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';
import { version } from '../../package.json';

export const VERSION: string = version;

/** A file that ships with foxtail, such as models/builtin.onnx, from the sources or a bundle. */
export function packageFile(relativePath: string): string {
  let folder = dirname(fileURLToPath(import.meta.url));
  while (!existsSync(join(folder, 'dist')) && dirname(folder) !== folder) folder = dirname(folder);
  return join(folder, relativePath);
}

/** A library that the build keeps out of the programs, in dist/NAME.mjs, as few runs need it. */
export function importBundle<Exports>(name: string): Promise<Exports> {
  return import(pathToFileURL(packageFile(`dist/${name}.mjs`)).href) as Promise<Exports>;
}
