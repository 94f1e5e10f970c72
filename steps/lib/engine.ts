// V8's defaults suit a server that runs for days. A stage runs for seconds, in which a quarter of
// its time would go to the optimising compiler, most of that on copies of inlined functions.
import { setFlagsFromString } from 'node:v8';

/** These change speed alone. Each is known to the V8 of Node 20 to 24. */
const FLAGS = ['--max-inlined-bytecode-size-cumulative=150', '--no-turbo-loop-peeling'];
const NEWEST_KNOWN_NODE = 24;

let isTuned = false;

/** Holds for every thread of the process. */
export function tuneEngine(): void {
  if (parseInt(process.versions.node) > NEWEST_KNOWN_NODE) return;
  for (const flag of FLAGS) setFlagsFromString(flag);
  isTuned = true;
}

/**
 * On a machine with much memory, V8 lets garbage reach three times the live heap. That is harmless
 * until a stage holds a genome's annotation or the fits of all transcripts. A program that uses
 * foxtail as a library keeps its own settings.
 */
export function collectSooner(): void {
  if (isTuned) setFlagsFromString('--heap-growing-percent=50');
}
