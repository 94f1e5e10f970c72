// What a second thread gains, and the serial share of a run: the work done while it is idle.
import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { readJson } from '../../steps/lib/files/json.ts';
import { grouped, percent } from '../../steps/lib/wording.ts';
import type { Timeline } from '../../steps/runner/timeline.ts';
import { cost, leastInTurns, times, type Measurement } from '../measurement.ts';
import type { Dataset } from './datasets.ts';
import { runCommand } from './stages.ts';

/** Two cores of a shared machine are seldom both undisturbed for a whole run. */
const ROUNDS = 7;

/**
 * Of a run on two threads, in milliseconds. A moment is serial unless two threads work in it: two
 * workers, or one and the main thread. So start-up is. Any other moment counts twice in `work`.
 */
export function serialTime({ tasks, end }: Timeline): { serial: number; work: number } {
  const changes = tasks
    .flatMap((task) => [
      { time: task.start, mainIdle: task.mainIdle[0], by: 1 },
      { time: task.end, mainIdle: task.mainIdle[1], by: -1 },
    ])
    .sort((a, b) => a.time - b.time);
  let [running, parallel] = [0, 0];
  let since = { time: 0, mainIdle: 0 };
  for (const change of changes) {
    const [passed, idle] = [change.time - since.time, change.mainIdle - since.mainIdle];
    if (running > 0) parallel += running > 1 ? passed : passed - idle;
    [running, since] = [running + change.by, change];
  }
  return { serial: end - parallel, work: end + parallel };
}

function serialRow(dataset: Dataset, timeline: string): Measurement {
  const { serial, work } = serialTime(readJson<Timeline>(timeline));
  return {
    work: `serial share of a run of ${grouped(dataset.readCount)} ${dataset.name}`,
    beside: 'all its work, as one sample on two threads',
    result: percent(serial, work),
    target: '5% at most',
    detail: `${(serial / 1000).toFixed(1)} s of ${(work / 1000).toFixed(1)} s by the clock`,
  };
}

/** `dataset` has a sheet of six samples. */
export function* threadRows(dataset: Dataset, scratch: string): Generator<Measurement> {
  const timeline = join(scratch, 'timeline.json');
  const sheet = ['--input', join(dataset.folder, 'samplesheet.csv')];
  for (const input of [undefined, sheet]) {
    const runs = [1, 2].map((threads) => (): number => {
      const outdir = mkdtempSync(join(scratch, 'threads'));
      const command = [
        'env',
        `FOXTAIL_TIMELINE=${timeline}`,
        ...runCommand(dataset, outdir, input),
      ];
      const { wallSeconds } = cost([...command, '--threads', threads], { oneCore: threads === 1 });
      rmSync(outdir, { recursive: true });
      return wallSeconds;
    });
    const [one = NaN, two = NaN] = leastInTurns(ROUNDS, runs);
    const shape = input ? 'six samples' : 'one sample';
    yield {
      work: `two threads, ${grouped(dataset.readCount)} ${dataset.name} as ${shape}`,
      beside: 'one thread on one core',
      result: times(one / two),
      target: '1.8 times',
      detail: `${two.toFixed(1)} s against ${one.toFixed(1)} s by the clock`,
    };
    if (!input) yield serialRow(dataset, timeline);
  }
}
