// The pore caller as a model: it has parameters, and no network to fetch or convert.
import { MANIFEST_FILE, type ModelManifest } from '../lib/exchange/model-manifest.ts';
import { sha256Of } from '../lib/files/download.ts';
import { DEFAULT_PARAMETERS } from '../lib/pore/parameters.ts';
import type { ModelChoice } from './sources.ts';

/** Undefined if the options choose a network for this library. */
export function poreManifest({
  library,
  model,
  cdnaModels,
}: ModelChoice): ModelManifest | undefined {
  const isChosen =
    library === 'cdna'
      ? cdnaModels === undefined && (model ?? 'pore') === 'pore'
      : model === 'pore';
  if (!isChosen) return undefined;
  const pore = DEFAULT_PARAMETERS;
  const sha256 = sha256Of(Buffer.from(JSON.stringify(pore)));
  const models = [{ name: 'pore', sha256, file: MANIFEST_FILE }];
  return { formatVersion: 1, route: 'pore', models, pore };
}
