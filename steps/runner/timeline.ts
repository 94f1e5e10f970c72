// When each task of a run was on a worker thread. It is kept only if FOXTAIL_TIMELINE names a file.
import { writeJson } from '../lib/files/json.ts';

export interface TimedTask {
  name: string;
  /** In milliseconds from the start of the process. */
  start: number;
  end: number;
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

/** Notes a task that ends now. */
export function noteTask(name: string, start: number): void {
  if (path) tasks.push({ name, start, end: performance.now() });
}
