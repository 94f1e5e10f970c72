// When each task of a run was on a worker thread. It is kept only if FOXTAIL_TIMELINE names a file.
import { performance } from 'node:perf_hooks';
import { writeJson } from '../lib/files/json.ts';

/** In milliseconds from the start of the process. */
export interface Moment {
  time: number;
  /** Of that time, how long the main thread had waited with nothing to do. */
  mainIdle: number;
}

export interface TimedTask {
  name: string;
  start: Moment;
  end: Moment;
}

export interface Timeline {
  tasks: TimedTask[];
  /** When the process ended. */
  end: number;
}

const path = process.env.FOXTAIL_TIMELINE;
const tasks: TimedTask[] = [];
if (path) {
  process.prependOnceListener('exit', () =>
    writeJson(path, { tasks, end: performance.now() } satisfies Timeline),
  );
}

const now = (): Moment => ({ time: performance.now(), mainIdle: performance.nodeTiming.idleTime });

/** For a task that starts now. The returned function notes its end. */
export function timeTask(name: string): (() => void) | undefined {
  if (!path) return undefined;
  const start = now();
  return () => tasks.push({ name, start, end: now() });
}
