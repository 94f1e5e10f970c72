// The serial share of a run: the work that is done while a second thread has nothing to do.
import { join } from 'node:path';
import { readJson } from '../../steps/lib/files/json.ts';
import { grouped, percent } from '../../steps/lib/wording.ts';
import type { Timeline } from '../../steps/runner/timeline.ts';
import { cost, type Measurement } from '../measurement.ts';
import type { Dataset } from './datasets.ts';
import { runCommand } from './stages.ts';

/**
 * Of a run on two threads, in milliseconds. Every moment without two tasks is serial, so start-up,
 * the analysis and the report are. A moment with two counts twice in `work`.
 */
export function serialTime({ tasks, end }: Timeline): { serial: number; work: number } {
  const changes = tasks
    .flatMap((task) => [
      { time: task.start, by: 1 },
      { time: task.end, by: -1 },
    ])
    .sort((a, b) => a.time - b.time);
  let [running, since, parallel] = [0, 0, 0];
  for (const { time, by } of changes) {
    if (running >= 2) parallel += time - since;
    [running, since] = [running + by, time];
  }
  return { serial: end - parallel, work: end + parallel };
}

export function serialRow(dataset: Dataset, scratch: string): Measurement {
  const path = join(scratch, 'timeline.json');
  const run = [...runCommand(dataset, join(scratch, 'timed')), '--threads', 2];
  cost(['env', `FOXTAIL_TIMELINE=${path}`, ...run], { oneCore: false });
  const { serial, work } = serialTime(readJson<Timeline>(path));
  return {
    work: `serial share of a run of ${grouped(dataset.readCount)} ${dataset.name}`,
    beside: 'all its work, as one sample on two threads',
    result: percent(serial, work),
    target: '5% at most',
    detail: `${(serial / 1000).toFixed(1)} s of ${(work / 1000).toFixed(1)} s by the clock`,
  };
}
