import { join } from 'node:path';
import { badFile } from '../errors.ts';
import { readJson } from '../files/json.ts';
import type { PoreParameters } from '../pore/parameters.ts';
import type { ModelRecord, Route } from './results/sample.ts';

export const MANIFEST_FILE = 'model.json';

export interface ManifestModel extends ModelRecord {
  /** The name of a file in the manifest's folder: an .onnx file, or the manifest itself. */
  file: string;
  /** The reads that this model is for, on the sliding route. */
  tailType?: 'polyA' | 'polyT';
}

/** model.json: one model on the detector route, one for each tail type on the sliding route. */
export interface ModelManifest {
  formatVersion: 1;
  route: Route;
  models: ManifestModel[];
  /** On the pore route, which needs no other file. */
  pore?: PoreParameters;
}

export function readManifest(modelDir: string): ModelManifest {
  const path = join(modelDir, MANIFEST_FILE);
  const manifest = readJson<ModelManifest | null>(path);
  if (manifest?.formatVersion !== 1) {
    throw badFile(path, 'this version of foxtail did not write it', 'Run the model step again.');
  }
  return manifest;
}
