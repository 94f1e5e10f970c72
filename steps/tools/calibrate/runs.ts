// Each caller is measured by an ordinary run, which stays for `foxtail view`.
import { basename, join } from 'node:path';
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { readCached } from '../../lib/files/download.ts';
import { readJson } from '../../lib/files/json.ts';
import { pickOptions } from '../../lib/options/declare.ts';
import { toValue } from '../../lib/options/parse.ts';
import { runOptions, type RunOptions } from '../../lib/options/run.ts';
import { PUBLISHED_CDNA_MODELS, PUBLISHED_MODEL } from '../../model/published.ts';
import { runExperiment } from '../../runner/experiment.ts';
import { withPool } from '../../runner/pool.ts';
import { folderName } from '../../sheet/folder.ts';
import { filesOf } from './observations.ts';
import { callingOptions, type CalibrateOptions } from './options.ts';

const USUAL_MODELS = ['builtin', 'pore', 'ninetails'];

/** Whether the published networks for these samples are in the cache. `run` tells their libraries. */
export function hasPublishedModels(run: string, samples: Sample[]): boolean {
  return samples.every((sample) => {
    const { library } = readJson<SampleQc>(filesOf(run, sample).qc);
    const files = library === 'cdna' ? Object.values(PUBLISHED_CDNA_MODELS) : [PUBLISHED_MODEL];
    return files.every(({ name, sha256 }) => readCached(name, sha256));
  });
}

/** The models to measure, by names that differ from each other and from those in `taken`. */
export function chooseCallers(
  { model, fit }: CalibrateOptions,
  taken: string[],
): Map<string, string> {
  const models = new Set([...(model.length > 0 ? model : USUAL_MODELS), ...(fit ? ['pore'] : [])]);
  const callers = new Map<string, string>();
  for (const one of models) {
    let name = basename(one);
    for (let copy = 2; callers.has(name) || taken.includes(name); copy++)
      name = `${basename(one)} (${copy})`;
    callers.set(name, one);
  }
  return callers;
}

export class Runs {
  readonly samples: Sample[];
  readonly folder: string;
  readonly #options: RunOptions;

  constructor(samples: Sample[], options: CalibrateOptions) {
    this.samples = samples;
    this.folder = join(options.outdir, 'runs');
    const defaults = Object.entries(runOptions).map(([key, spec]) => [
      key,
      toValue(key, spec, undefined),
    ]);
    this.#options = {
      ...(Object.fromEntries(defaults) as RunOptions),
      ...pickOptions(callingOptions, options),
      // A standard's residues lie at one place, as the artefacts that this removes do.
      skipReclassify: true,
    };
  }

  /** Gives the run's folder. */
  async call(name: string, model: string): Promise<string> {
    const outdir = join(this.folder, folderName(name));
    const options = { ...this.#options, model, outdir };
    await withPool(options.threads, (pool) => runExperiment(options, pool, this.samples));
    return outdir;
  }
}
