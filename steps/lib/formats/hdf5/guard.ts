// Some damage makes the HDF5 library abort or loop for ever. After either it would refuse sound
// files too, so the fault cannot be skipped.
import { createContext, Script } from 'node:vm';
import { codeOf, UnskippableError } from '../../errors.ts';

/** For one step, such as one read. It takes milliseconds, unless a file must come back from tape. */
const DEFAULT_SECONDS = 120;

// A script's timeout is the one way to interrupt synchronous code on its own thread.
const context = createContext({ step: undefined });
const script = new Script('step()');
let failure: UnskippableError | undefined;

/** Runs a step that uses the library on the file at `path`. */
export function guarded<Result>(path: string, step: () => Result): Result {
  if (failure) throw failure;
  const seconds = Number(process.env.FOXTAIL_HDF5_SECONDS) || DEFAULT_SECONDS;
  try {
    context.step = step;
    return script.runInContext(context, { timeout: Math.ceil(1000 * seconds) }) as Result;
  } catch (error) {
    const hasTimedOut = codeOf(error) === 'ERR_SCRIPT_EXECUTION_TIMEOUT';
    if (!hasTimedOut && !(error instanceof Error && error.name === 'RuntimeError')) throw error;
    const cause = hasTimedOut
      ? `gave no answer in ${seconds} s (on slow storage, raise FOXTAIL_HDF5_SECONDS)`
      : 'crashed';
    throw (failure = new UnskippableError(
      `${path}: the HDF5 library ${cause}, so this file is damaged and cannot be skipped. ` +
        'Copy it again from its source, or move it away.',
    ));
  }
}
