// V8's defaults suit a server that runs for days. A stage runs for seconds, of which a fifth would
// go to the optimising compiler and to collecting garbage in a heap that starts small.
import { setFlagsFromString } from 'node:v8';

/** These change speed alone. Each is known to the V8 of Node 20 to 24. */
const FLAGS = [
  '--max-inlined-bytecode-size-cumulative=150',
  '--no-turbo-loop-peeling',
  // The cores are the workers', so a collection gains nothing from helper threads.
  '--no-parallel-scavenge',
  // Nor does a worker gain from running slow code while the compiler shares its core.
  '--no-concurrent-recompilation',
  // A few reads that are kept would make V8 take all later ones for long-lived.
  '--no-allocation-site-pretenuring',
  '--semi-space-growth-factor=16',
  // In MiB, for the worker threads. A heap would grow to these sizes in its first second.
  '--min-semi-space-size=16',
  '--initial-old-space-size=128',
];
/**
 * Code must run twice as long before it is optimised, and a small function gets no earlier turn, as
 * most end up within their callers. Later releases count differently.
 */
const FOR_NODE_20 = ['--interrupt-budget=130000', '--max-bytecode-size-for-early-opt=0'];
const NEWEST_KNOWN_NODE = 24;

let isTuned = false;

/** Holds for every thread of the process. */
export function tuneEngine(): void {
  const node = parseInt(process.versions.node);
  if (node > NEWEST_KNOWN_NODE) return;
  for (const flag of [...FLAGS, ...(node === 20 ? FOR_NODE_20 : [])]) setFlagsFromString(flag);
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
