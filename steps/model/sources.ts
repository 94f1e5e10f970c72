// From the options to the files of the models that they name.
import { existsSync, readdirSync, readFileSync, statSync } from 'node:fs';
import { basename, join } from 'node:path';
import { badFile, codeOf, explainOpenFailure, InputError } from '../lib/errors.ts';
import type { PinnedFile } from '../lib/files/download.ts';
import { peekFile } from '../lib/files/peek.ts';
import type { OptionValues } from '../lib/options/declare.ts';
import type { modelOptions } from '../lib/options/model.ts';
import { packageFile } from '../lib/package.ts';
import type { NetworkRoute } from '../lib/exchange/results/sample.ts';
import type { Library } from '../lib/exchange/sheet.ts';
import { fetchModel, PUBLISHED_CDNA_MODELS, PUBLISHED_MODEL } from './published.ts';

export type ModelChoice = OptionValues<typeof modelOptions> & { library: Library };
type Strand = keyof typeof PUBLISHED_CDNA_MODELS;

export interface ModelSource {
  name: string;
  /** For messages. */
  path: string;
  bytes: Buffer;
  /** Set for the models that our own tests cover; any other is tried before use. */
  isKnown?: boolean;
  tailType?: Strand;
}

const MAX_MODEL_BYTES = 2 ** 30;
const STRANDS: Strand[] = ['polyA', 'polyT'];

export function readModelFile(path: string): ModelSource {
  if (peekFile(path, 4).toString('latin1') === 'PK\x03\x04') {
    const remedy = 'If it is a .keras model, save it again with model.save("FILE.h5").';
    throw badFile(path, 'this is a zip archive, not a .h5 or .onnx file', remedy);
  }
  if (statSync(path).size > MAX_MODEL_BYTES) {
    throw badFile(path, 'a model may be 1 GiB at most', 'Check that this is the model.');
  }
  return { name: basename(path), path, bytes: readFileSync(path) };
}

async function fetchSource(file: PinnedFile): Promise<ModelSource> {
  const bytes = await fetchModel(file);
  return { name: 'ninetails', path: file.name, bytes, isKnown: file.sha256 !== undefined };
}

async function detectorSource(model: string): Promise<ModelSource> {
  if (model === 'ninetails') return fetchSource(PUBLISHED_MODEL);
  if (model === 'builtin') {
    return { ...readModelFile(packageFile('models/builtin.onnx')), name: model, isKnown: true };
  }
  if (/^\w+$/.test(model) && !existsSync(model)) {
    throw new InputError(
      `--model takes builtin, pore, ninetails or a .h5, .onnx or .json file, not "${model}".`,
    );
  }
  return readModelFile(model);
}

function findStrandModel(folder: string, strand: Strand): string {
  const remedy =
    'It must hold one .h5 or .onnx file with "polya" in its name and one with "polyt".';
  let names: string[];
  try {
    names = readdirSync(folder).sort();
  } catch (error) {
    if (codeOf(error) !== 'ENOTDIR') throw explainOpenFailure(folder, error);
    throw badFile(folder, '--cdna-models takes a folder', remedy);
  }
  const isFor = (name: string, other: Strand): boolean =>
    name.toLowerCase().includes(other.toLowerCase());
  const found = names.filter(
    (name) =>
      /^[^.].*\.(h5|hdf5|onnx)$/i.test(name) &&
      STRANDS.every((other) => isFor(name, other) === (other === strand)),
  );
  if (found.length === 1) return join(folder, found[0]!);
  const what = found.length === 0 ? 'no model' : `several models (${found.join(', ')})`;
  throw badFile(folder, `this folder has ${what} for ${strand} reads`, remedy);
}

export async function findSources(
  choice: ModelChoice,
): Promise<{ route: NetworkRoute; sources: ModelSource[] }> {
  const { library, model = 'builtin', cdnaModels } = choice;
  if (library === 'drs' || (cdnaModels === undefined && model !== 'ninetails')) {
    return { route: 'detector', sources: [await detectorSource(model)] };
  }
  const sources: ModelSource[] = [];
  for (const tailType of STRANDS) {
    const source = cdnaModels
      ? readModelFile(findStrandModel(cdnaModels, tailType))
      : await fetchSource(PUBLISHED_CDNA_MODELS[tailType]);
    sources.push({ ...source, tailType });
  }
  return { route: 'sliding', sources };
}
