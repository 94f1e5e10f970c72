// What a second thread gains, and the serial share of a run: the work done while it is idle.
import { rmSync } from 'node:fs';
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

/** By the clock, until the last of these commands has ended. Each has a core of its own. */
function sideBySide(commands: string[][]): number {
  const quoted = (word: string): string => `'${word.replaceAll("'", `'\\''`)}'`;
  const started = commands.map(
    (command, core) => `taskset -c ${core} ${command.map(quoted).join(' ')} & job${core}=$!`,
  );
  const awaited = commands.map((_, core) => `wait $job${core}`);
  return cost(['sh', '-ec', [...started, ...awaited].join('\n')], { oneCore: false }).wallSeconds;
}

/** `dataset` has a sheet of six samples. */
export function* threadRows(dataset: Dataset, scratch: string): Generator<Measurement> {
  const [timeline, outdirs] = [join(scratch, 'timeline.json'), join(scratch, 'threads')];
  const sheet = ['--input', join(dataset.folder, 'samplesheet.csv')];
  for (const input of [undefined, sheet]) {
    const command = (threads: number, outdir = 'only'): string[] => [
      ...runCommand(dataset, join(outdirs, outdir), input),
      ...['--threads', String(threads)],
    ];
    const timed = ['env', `FOXTAIL_TIMELINE=${timeline}`, ...command(2)];
    const runs = [
      () => cost(command(1)).wallSeconds,
      () => cost(timed, { oneCore: false }).wallSeconds,
      // These share nothing, so they show what the machine's second core is worth just now.
      () => sideBySide([command(1, 'first'), command(1, 'second')]),
    ].map((run) => (): number => {
      const seconds = run();
      rmSync(outdirs, { recursive: true });
      return seconds;
    });
    const [one = NaN, two = NaN, apart = NaN] = leastInTurns(ROUNDS, runs);
    const shape = input ? 'six samples' : 'one sample';
    const control = `two separate runs gain ${times((2 * one) / apart)}`;
    yield {
      work: `two threads, ${grouped(dataset.readCount)} ${dataset.name} as ${shape}`,
      beside: 'one thread on one core',
      result: times(one / two),
      target: '1.8 times',
      detail: `${two.toFixed(1)} s against ${one.toFixed(1)} s by the clock; ${control}`,
    };
    if (!input) yield serialRow(dataset, timeline);
  }
}
