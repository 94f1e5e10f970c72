import { join } from 'node:path';
import { openClassifier } from '../lib/model/classifier.ts';
import type { ModelManifest } from '../lib/exchange/model-manifest.ts';
import type { RunOptions } from '../lib/options/run.ts';
import type { Library } from '../lib/exchange/sheet.ts';
import { prepareModel } from '../model/prepare.ts';
import type { Workspace } from './workspace.ts';

export interface PreparedModel extends ModelManifest {
  folder: string;
}

/** Fetches or converts the model of each library once. */
export class ModelStore {
  readonly #options: RunOptions;
  readonly #workspace: Workspace;
  readonly #prepared = new Map<Library, Promise<PreparedModel>>();

  constructor(options: RunOptions, workspace: Workspace) {
    this.#options = options;
    this.#workspace = workspace;
  }

  forLibrary(library: Library): Promise<PreparedModel> {
    if (!this.#prepared.has(library)) this.#prepared.set(library, this.#prepare(library));
    return this.#prepared.get(library)!;
  }

  async #prepare(library: Library): Promise<PreparedModel> {
    const { device } = this.#options;
    const folder = this.#workspace.scratch(`model-${library}`);
    const manifest = await prepareModel({ ...this.#options, library, outdir: folder });
    if (device !== 'cpu' && manifest.route !== 'pore') {
      // A missing GPU should stop the run now, and not after the first chunk is extracted.
      const path = join(folder, manifest.models[0]!.file);
      await (await openClassifier(path, { device, threads: 1 })).close();
    }
    return { ...manifest, folder };
  }
}
