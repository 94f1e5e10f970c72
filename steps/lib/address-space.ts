// Grid Engine and `ulimit -v` limit a process's address space, of which V8 reserves far more than
// it uses: 10 GB for each WebAssembly memory, and the C library 64 MB for each thread.
import { spawn } from 'node:child_process';
import { readFileSync } from 'node:fs';

const SPARING_FLAG = '--disable-wasm-trap-handler';
/** Even so, a memory reserves all that it may grow to. This makes that 256 MiB. */
const SMALL_MEMORIES = '--wasm-max-mem-pages=4096';
const GIB = 2 ** 30;
/** Measured as peaks of address space, with room for a chunk's data. */
const MAIN_THREAD_BYTES = 1.5 * GIB;
const WORKER_BYTES = 0.75 * GIB;

/** A worker's compiled code is a few megabytes, and V8 would reserve 512. */
export const WORKER_LIMITS = { codeRangeSizeMb: 64 };

/** In bytes; Infinity where there is none, and on any system but Linux. */
export function addressSpaceLimit(): number {
  try {
    const limits = readFileSync('/proc/self/limits', 'utf8');
    return Number(/^Max address space +(\d+)/m.exec(limits)?.[1] ?? Infinity);
  } catch {
    return Infinity;
  }
}

/** For a message about memory; empty where there is no limit. */
export function describeLimit(): string {
  const limit = addressSpaceLimit();
  if (limit === Infinity) return '';
  return (
    `Virtual memory is limited to ${(limit / GIB).toFixed(1)} GiB here (ulimit -v, or h_vmem ` +
    'on Grid Engine).'
  );
}

/** How many worker threads the limit has room for, which may be none. */
export function roomForWorkers(): number {
  return Math.max(0, Math.floor((addressSpaceLimit() - MAIN_THREAD_BYTES) / WORKER_BYTES));
}

export function needsRestart(): boolean {
  return addressSpaceLimit() < Infinity && !process.execArgv.includes(SPARING_FLAG);
}

/** Runs this same command again with small reservations, which only a new process can have. */
export function restartSparingly(): Promise<number> {
  const args = [SPARING_FLAG, SMALL_MEMORIES, ...process.execArgv, ...process.argv.slice(1)];
  const env = { MALLOC_ARENA_MAX: '2', ...process.env };
  const child = spawn(process.execPath, args, { stdio: 'inherit', env });
  const passedOn = ['SIGINT', 'SIGTERM', 'SIGHUP'] as const;
  for (const signal of passedOn) process.on(signal, () => child.kill(signal));

  return new Promise((resolve, reject) => {
    child.once('error', reject).once('exit', (status, signal) => {
      if (status !== null) return resolve(status);
      // These are how V8 and the C++ library end a process that is refused memory.
      if (['SIGTRAP', 'SIGABRT', 'SIGSEGV', 'SIGILL'].includes(signal!)) {
        process.stderr.write(`Error: foxtail crashed. ${describeLimit()} ${RAISE_LIMIT}\n`);
      }
      process.removeAllListeners(signal!).kill(process.pid, signal!);
    });
  });
}

export const RAISE_LIMIT = 'If memory ran out, raise that limit or lower --threads.';
