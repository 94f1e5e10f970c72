// In a bundle, scripts/kernels.ts puts the bytes themselves in this file's place.
import { readFileSync } from 'node:fs';
import { packageFile } from '../package.ts';

export function kernelBytes(): Uint8Array<ArrayBuffer> {
  return readFileSync(packageFile('dist/profiles.wasm'));
}
