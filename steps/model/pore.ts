// The pore caller as a model: it has parameters, and no network to fetch or convert.
import { existsSync } from 'node:fs';
import { MANIFEST_FILE, type ModelManifest } from '../lib/exchange/model-manifest.ts';
import { sha256Of } from '../lib/files/checksum.ts';
import { peekFile } from '../lib/files/peek.ts';
import { DEFAULT_PARAMETERS, type PoreParameters } from '../lib/pore/parameters.ts';
import { parametersOf, parsePoreFile } from './pore-file.ts';
import { readModelFile, type ModelChoice } from './sources.ts';

function manifestOf(name: string, bytes: Buffer, pore: PoreParameters): ModelManifest {
  const models = [{ name, sha256: sha256Of(bytes), file: MANIFEST_FILE }];
  return { formatVersion: 1, route: 'pore', models, pore };
}

/** No ONNX or HDF5 file begins with a brace. */
function isPoreFile(model: string): boolean {
  if (['builtin', 'ninetails'].includes(model) || !existsSync(model)) return false;
  return /\.json$/i.test(model) || peekFile(model, 64).toString().trim().startsWith('{');
}

/** Undefined if the options choose a network for this library. */
export function poreManifest(choice: ModelChoice): ModelManifest | undefined {
  const { library, cdnaModels, model = library === 'cdna' ? 'pore' : 'builtin' } = choice;
  if (library === 'cdna' && cdnaModels !== undefined) return undefined;
  if (model === 'pore') {
    return manifestOf(model, Buffer.from(JSON.stringify(DEFAULT_PARAMETERS)), DEFAULT_PARAMETERS);
  }
  if (!isPoreFile(model)) return undefined;
  const { name, bytes } = readModelFile(model);
  return manifestOf(name, bytes, parametersOf(parsePoreFile(model, bytes.toString())));
}
