// The stages as Nextflow runs them, a program at a time.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import {
  ASIDE_FILE,
  chunkFile,
  SPLIT_SUMMARY_FILE,
} from '../../steps/lib/exchange/chunks/split-summary.ts';
import type { PlannedChunk, SplitSummary } from '../../steps/lib/exchange/chunks/split-summary.ts';
import { findFiles } from '../../steps/lib/files/find.ts';
import { readJson } from '../../steps/lib/files/json.ts';
import { MANIFEST_FILE } from '../../steps/lib/exchange/model-manifest.ts';
import { packageFile } from '../../steps/lib/package.ts';
import { bundle, cost } from '../measurement.ts';
import type { Dataset } from './datasets.ts';

export const runCommand = (
  { folder }: Dataset,
  outdir: string,
  input = ['--reads', folder, '--pod5', folder],
): string[] => [...bundle('foxtail'), 'run', ...input, '--outdir', outdir, '--cleanup'];

const programOf = (stage: string): string => packageFile(`bin/foxtail-${stage}`);

/** Each member is a command. They must run in the order in which they stand. */
export class StageCommands {
  readonly #dataset: Dataset;
  readonly #at: (...names: string[]) => string;

  constructor(dataset: Dataset, work: string) {
    this.#dataset = dataset;
    this.#at = (...names) => join(work, ...names);
  }

  get model(): string[] {
    return [programOf('model'), '--library', 'drs', '--outdir', this.#at('model')];
  }

  get index(): string[] {
    const files = findFiles([this.#dataset.folder], /\.pod5$/);
    return [programOf('index'), '--output', this.#at('index.arrow'), '--signal', ...files];
  }

  split(reads = this.#dataset.folder): string[] {
    const inputs = ['--reads', reads, '--index', this.#at('index.arrow')];
    return [programOf('split'), '--sample', 's', ...inputs, '--outdir', this.#at('split')];
  }

  get chunks(): PlannedChunk[] {
    return readJson<SplitSummary>(this.#at('split', SPLIT_SUMMARY_FILE)).chunks;
  }

  readsOf({ name }: PlannedChunk): string {
    return this.#at('split', chunkFile(name));
  }

  extract(chunk: PlannedChunk): string[] {
    return [
      ...[programOf('extract'), '--route', 'detector', '--chunk', this.readsOf(chunk)],
      ...['--tails', this.#at(`${chunk.name}.tails`), '--windows', this.#at('windows')],
      ...['--signal', ...chunk.signal],
    ];
  }

  classify({ name }: PlannedChunk): string[] {
    const files = ['--windows', this.#at('windows'), '--output', this.#at(`${name}.calls`)];
    return [programOf('classify'), '--model-dir', this.#at('model'), ...files];
  }

  get merge(): string[] {
    const parts = (kind: string): string[] =>
      this.chunks.map(({ name }) => this.#at(`${name}.${kind}`));
    return [
      ...[programOf('merge'), '--split', this.#at('split', SPLIT_SUMMARY_FILE)],
      ...['--aside', this.#at('split', ASIDE_FILE), '--model', this.#at('model', MANIFEST_FILE)],
      ...['--tails', ...parts('tails'), '--calls', ...parts('calls')],
      ...['--outdir', this.#at('sample')],
    ];
  }
}

export interface Sample {
  dataset: Dataset;
  /** How many of its reads pass the quality filters, which alone cost ninetails time. */
  analysed: number;
  /** The reads file of one chunk, its signal files, its size and the command that extracts it. */
  chunk: string;
  signal: string[];
  reads: number;
  extract: string[];
}

export function splitIntoChunks(dataset: Dataset, work: string): Sample {
  mkdirSync(work);
  const stages = new StageCommands(dataset, work);
  cost(stages.index);
  cost(stages.split());
  const first = stages.chunks[0]!;
  const analysed = stages.chunks.reduce((sum, { reads }) => sum + reads, 0);
  const commands = { chunk: stages.readsOf(first), extract: stages.extract(first) };
  return { dataset, analysed, ...first, ...commands };
}
