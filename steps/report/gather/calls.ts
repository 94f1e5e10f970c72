import { existsSync } from 'node:fs';
import type { Residue } from '../../lib/exchange/results/labels.ts';
import { LOWEST_PROBABILITY, PROBABILITY_BINS, type CallSummary } from '../page/data.ts';
import { scanTable } from '../../lib/formats/tables/scan.ts';
import { byResidue } from './merged.ts';

function binOf(probability: number): number {
  // The small term keeps a probability such as 0.95 from falling just short of its bin.
  const share = (probability - LOWEST_PROBABILITY) / (1 - LOWEST_PROBABILITY) + 1e-9;
  return Math.max(0, Math.min(PROBABILITY_BINS - 1, Math.floor(share * PROBABILITY_BINS)));
}

/** How sure the model was of the kept calls. A sample of finished tables has no calls.tsv. */
export async function summariseCalls(paths: string[]): Promise<CallSummary> {
  const probabilities = byResidue(() => new Array<number>(PROBABILITY_BINS).fill(0));
  let closeBetweenCAndU = 0;
  for (const path of paths.filter((path) => existsSync(path))) {
    await scanTable(path, ({ column }) => {
      const [status, prediction] = [column('status'), column('prediction')];
      const columns = byResidue((base) => column(`p_${base}`));
      return (row) => {
        if (row.raw(status) !== 'kept') return;
        const base = row.raw(prediction) as Residue;
        const probability = row.number(columns[base]);
        probabilities[base][binOf(probability)]!++;
        if (base === 'G') return;
        if (2 * row.number(columns[base === 'C' ? 'U' : 'C']) >= probability) closeBetweenCAndU++;
      };
    });
  }
  return { probabilities, closeBetweenCAndU };
}
