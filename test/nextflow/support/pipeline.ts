import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { program, type Need } from '../../support/needs.ts';
import { execute, readTsv, ROOT, scratch, succeeds } from '../../support/run.ts';

const setUp =
  (variable: string, what: string): Need =>
  () =>
    process.env[variable] ? undefined : `${what} (set up by npm run test:nextflow)`;

export const hasNextflow = program('nextflow');
export const hasPodman = setUp('FOXTAIL_TEST_BASE', 'Podman');
export const hasSlurm = setUp('FOXTAIL_TEST_SLURM', 'Slurm');

const home = scratch();

export function nextflow(args: (string | number)[], cwd = scratch(), env = {}) {
  const offline = { NXF_OFFLINE: 'true', NXF_DISABLE_CHECK_LATEST: 'true' };
  return execute('nextflow', args, {
    cwd,
    env: { ...offline, NXF_HOME: home, NXF_ANSI_LOG: 'false', LC_ALL: 'C.UTF-8', ...env },
  });
}

export interface Task extends Record<string, string> {
  /** Such as EXTRACT. */
  process: string;
  tag: string;
}

/** Drawing these takes seconds. */
const NO_REPORTS = '\ntimeline.enabled = false\nreport.enabled = false\ndag.enabled = false\n';

/** A folder from which the pipeline is launched, once or several times. */
export class Launch {
  readonly folder = scratch();
  readonly results = join(this.folder, 'results');
  project = ROOT;
  env: Record<string, string> = {};
  config = '';
  hasReports = false;

  async attempt(...args: (string | number)[]) {
    const config = join(this.folder, 'site.config');
    writeFileSync(config, this.config + (this.hasReports ? '' : NO_REPORTS));
    const outcome = await nextflow(
      ['run', this.project, '-c', config, ...args],
      this.folder,
      this.env,
    );
    return { ...outcome, stderr: outcome.stdout + outcome.stderr };
  }

  /** Gives the log of a run that succeeded. */
  async run(...args: (string | number)[]) {
    return (await succeeds(this.attempt(...args))).stderr;
  }

  /** Gives the log of a run that failed. */
  async fail(...args: (string | number)[]) {
    const { status, stderr } = await this.attempt(...args);
    if (status === 0) throw new Error(`The run succeeded:\n${stderr}`);
    return stderr;
  }

  /** Oldest first. */
  traces() {
    const folder = join(this.results, 'pipeline_info');
    const names = existsSync(folder) ? readdirSync(folder).sort() : [];
    return names.filter((name) => name.startsWith('trace')).map((name) => join(folder, name));
  }

  /** The last run's tasks, from its trace. */
  tasks(process?: string): Task[] {
    return this.traces()
      .slice(-1)
      .flatMap(readTsv)
      .map((row) => {
        const [, name, tag = ''] = /(\w+)(?: \((.*)\))?$/.exec(row.name)!;
        return { ...row, process: name, tag };
      })
      .filter((task) => process === undefined || task.process === process);
  }

  rerunTasks() {
    return this.tasks().filter((task) => task.status !== 'CACHED');
  }
}

/** The tasks that -resume never skips. */
export const EVERY_LAUNCH = { BUILD: 1, SHEET: 1, PUBLISH: 1 };

/** Tasks by process, in a form that a test can compare at once. */
export function countByProcess(tasks: Task[]) {
  const counts: Record<string, number> = {};
  for (const { process } of tasks) counts[process] = (counts[process] ?? 0) + 1;
  return counts;
}
