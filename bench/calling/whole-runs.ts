// The whole of `foxtail run` on one core, with each caller, beside other programs.
import { mkdtempSync } from 'node:fs';
import { join } from 'node:path';
import { modelOf, type Caller } from '../accuracy/runs.ts';
import { bundle, cost, leastCost, microseconds, NOT_RUN, times } from '../measurement.ts';
import type { Measurement } from '../measurement.ts';
import type { Dataset } from './datasets.ts';

export interface Peer {
  /** `seconds` are for the whole data set, and absent if the peer is not installed. */
  measure: (caller: Caller) => { name: string; seconds?: number; target?: string };
}

const NAMES = { builtin: 'built-in model', pore: 'pore caller', published: 'published model' };

export class WholeRuns {
  readonly #dataset: Dataset;
  readonly #findsTails: boolean;
  readonly #scratch: string;

  constructor(dataset: Dataset, scratch: string, { findsTails = false } = {}) {
    this.#dataset = dataset;
    this.#findsTails = findsTails;
    this.#scratch = scratch;
  }

  /** The built clone that FOXTAIL_BASELINE names, if any. It may be from before the pore caller. */
  get baseline(): Peer[] {
    const clone = process.env.FOXTAIL_BASELINE;
    if (!clone) return [];
    const foxtail = [process.execPath, join(clone, 'dist/foxtail.mjs')];
    const known = new Map<Caller, number>();
    const measure: Peer['measure'] = (wanted) => {
      const caller = wanted === 'pore' ? 'builtin' : wanted;
      if (!known.has(caller)) known.set(caller, this.#seconds(foxtail, caller));
      return { name: `the baseline, ${NAMES[caller]}`, seconds: known.get(caller) };
    };
    return [{ measure }];
  }

  *rows(peers: Peer[]): Generator<Measurement> {
    const { name, readCount } = this.#dataset;
    const each = (seconds: number): string => microseconds(seconds, readCount);
    for (const caller of Object.keys(NAMES) as Caller[]) {
      const work = `${name} to tables, ${this.#findsTails ? '`--find-tails`, ' : ''}${NAMES[caller]}`;
      const ours = this.#seconds(bundle('foxtail'), caller);
      if (peers.length === 0) yield { work, beside: '', result: `${each(ours)} a read` };
      for (const peer of peers) {
        const { name: beside, seconds, target } = peer.measure(caller);
        const detail = `${each(ours)}${seconds ? ` against ${each(seconds)}` : ''} a read`;
        const { result } = seconds ? { result: times(seconds / ours) } : NOT_RUN;
        yield { work, beside, result, target, detail };
      }
    }
  }

  /** --cleanup leaves a second run nothing to reuse. The published model is too slow to repeat. */
  #seconds(foxtail: string[], caller: Caller): number {
    const { folder } = this.#dataset;
    return (caller === 'published' ? cost : leastCost)([
      ...[...foxtail, 'run', '--pod5', folder],
      ...(this.#findsTails ? ['--find-tails'] : ['--reads', folder]),
      ...['--outdir', mkdtempSync(join(this.#scratch, caller)), '--cleanup'],
      ...['--model', modelOf(caller), '--threads', 1],
    ]).seconds;
  }
}
