// Runs `foxtail run` in a process of its own, so that its threads, memory and signal handlers stay
// out of the caller's, and two analyses can run side by side.
import { spawn } from 'node:child_process';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { InputError } from '../../lib/errors.ts';
import { flagName } from '../../lib/options/declare.ts';
import { runOptions, type RunOptions } from '../../lib/options/run.ts';
import { packageFile } from '../../lib/package.ts';
import { openResults, type Results } from './results.ts';

/** The flags of `foxtail run` in camel case: `minReads` is --min-reads. */
export type AnalysisOptions = Partial<RunOptions>;

export interface RunControls {
  /** Gets each line that `foxtail run` would print. Without it, nothing is printed. */
  onLog?: (line: string) => void;
  /** Stops the run. A later run into the same folder reuses its finished steps. */
  signal?: AbortSignal;
}

const BAD_INPUT_STATUS = 2;
const FAILURE_START = 'Error: ';

function argumentsOf(options: AnalysisOptions): string[] {
  return Object.entries(options).flatMap(([key, value]) => {
    if (!Object.hasOwn(runOptions, key)) {
      throw new InputError(
        `"${key}" is not an option. Use the flags of \`foxtail run --help\` in camel case, ` +
          'such as minReads.',
      );
    }
    const values = [value].flat().filter((one) => one !== undefined && one !== null);
    return values.map((one) => `--${flagName(key)}=${one}`);
  });
}

/** Does what `foxtail run` does, and opens the results. Bad input is an InputError. */
export async function runAnalysis(
  options: AnalysisOptions,
  { onLog, signal }: RunControls = {},
): Promise<Results> {
  signal?.throwIfAborted();
  const outdir = resolve(options.outdir ?? runOptions.outdir.default);
  const args = [packageFile('dist/foxtail.mjs'), 'run', ...argumentsOf(options)];
  const child = spawn(process.execPath, args, { stdio: ['ignore', 'ignore', 'pipe'], signal });

  let fault: unknown;
  child.on('error', (error) => (fault = error));
  // Waiting for the end even after an abort means that the folder is free when this returns.
  const ending = new Promise<number | string | null>((settle) =>
    child.on('close', (status, killer) => settle(status ?? killer)),
  );
  const failure: string[] = [];
  try {
    for await (const line of createInterface({ input: child.stderr })) {
      if (failure.length > 0 || line.startsWith(FAILURE_START)) failure.push(line);
      else onLog?.(line);
    }
  } catch (error) {
    fault = error;
    child.kill();
    child.stderr.resume();
  }

  const status = await ending;
  if (fault) throw fault;
  if (status === 0) return openResults(outdir);
  const message = failure.join('\n').slice(FAILURE_START.length);
  if (status === BAD_INPUT_STATUS) throw new InputError(message);
  throw new Error(message || `foxtail run ended with ${status}`);
}
