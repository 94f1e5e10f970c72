import { join } from 'node:path';
import { PYTHON } from '../support/needs.ts';
import { execute, foxtail, succeeds } from '../support/run.ts';
import { simulate } from '../support/simulated.ts';

export async function readBack(how: 'bam' | 'matrices' | 'parquet' | 'sql', what: string) {
  const script = join(import.meta.dirname, 'read_back.py');
  return JSON.parse((await succeeds(execute(PYTHON, [script, how, what]))).stdout);
}

export const exportFrom = (results: string, kinds: string, ...flags: string[]) =>
  foxtail(['export', results, '--export', kinds, ...flags]);

/** Six simulated samples, run with --export when they are first asked for. */
export function exportedExperiment(kinds: string, ...flags: string[]) {
  async function run() {
    const simulation = await simulate('--reads', 600, '--transcripts', 6);
    const results = simulation.file('results');
    const args = ['--input', simulation.sheet, '--outdir', results, '--threads', 1];
    await succeeds(foxtail(['run', ...args, '--export', kinds, ...flags]));
    return { ...simulation, results };
  }
  let running: ReturnType<typeof run> | undefined;
  return () => (running ??= run());
}
