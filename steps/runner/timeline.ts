// When each task of a run was on a worker thread. It is kept only if FOXTAIL_TIMELINE names a file.
import { performance } from 'node:perf_hooks';
import { writeJson } from '../lib/files/json.ts';

export interface TimedTask {
  name: string;
  /** In milliseconds from the start of the process. */
  start: number;
  end: number;
  /** By those two times, how long the main thread had waited with nothing to do. */
  mainIdle: [number, number];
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

/** For a task that starts now. The returned function notes its end. */
export function timeTask(name: string): (() => void) | undefined {
  if (!path) return undefined;
  const [start, idle] = [performance.now(), performance.nodeTiming.idleTime];
  return () => {
    const mainIdle: TimedTask['mainIdle'] = [idle, performance.nodeTiming.idleTime];
    tasks.push({ name, start, end: performance.now(), mainIdle });
  };
}
