// The work of `foxtail watch` for a new pair of files, after few files and after many.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import type { Status } from '../steps/tools/watch/page/status.ts';
import { copiedReads } from './calling/datasets.ts';
import { bundle, times, type Measurement } from './measurement.ts';

const FILE_READS = 4000;
const FEW = 10;
const MANY = Number(process.env.FOXTAIL_BENCH_FILES ?? 1000);
/** The files between the measured ones are small, as 1,000 whole ones would fill the disk. */
const FILLER_READS = 30;
const TICKS_A_SECOND = 100;

function cpuSeconds(pid: number): number {
  const fields = readFileSync(`/proc/${pid}/stat`, 'utf8').split(') ')[1]!.split(' ');
  return (Number(fields[11]) + Number(fields[12])) / TICKS_A_SECOND;
}

export async function measure(scratch: string): Promise<Measurement[]> {
  const run = join(scratch, 'run');
  for (const folder of ['pod5', 'bam_pass']) mkdirSync(join(run, folder), { recursive: true });
  const command = [...bundle('foxtail'), 'watch', run, '--outdir', join(scratch, 'results')];
  const child = spawn('taskset', ['--cpu-list', '0', ...command, '--threads', '1'], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  const url = String(await once(child.stdout, 'data')).trim();
  let pairs = 0;

  async function addPair(reads: number): Promise<void> {
    const { folder } = await copiedReads(join(scratch, 'next'), reads, undefined, `${++pairs}`);
    renameSync(join(folder, 'signal.pod5'), join(run, 'pod5', `${pairs}.pod5`));
    renameSync(join(folder, 'calls.bam'), join(run, 'bam_pass', `${pairs}.bam`));
  }

  async function caughtUp(): Promise<void> {
    while (((await (await fetch(`${url}status`)).json()) as Status).files.parts < pairs) {
      await sleep(250);
    }
  }

  async function costAfter(files: number): Promise<{ cpu: number; wall: number }> {
    // A whole file first, so that the code is warm for both measurements.
    while (pairs < files) await addPair(pairs === files - 1 ? FILE_READS : FILLER_READS);
    await caughtUp();
    await addPair(FILE_READS);
    const [cpu, start] = [cpuSeconds(child.pid!), performance.now()];
    await caughtUp();
    return { cpu: cpuSeconds(child.pid!) - cpu, wall: (performance.now() - start) / 1000 };
  }

  try {
    const [few, many] = [await costAfter(FEW), await costAfter(MANY)];
    return [
      {
        work: `\`foxtail watch\`, a new POD5 and BAM of ${FILE_READS} reads after ${MANY} pairs`,
        beside: `the same after ${FEW} pairs; earlier files of ${FILLER_READS} reads`,
        result: `${times(many.cpu / few.cpu)} the work`,
        target: 'no growth, and shown within 10 s',
        detail: [many, few]
          .map(({ cpu, wall }) => `${cpu.toFixed(1)} s of CPU, shown after ${wall.toFixed(1)} s`)
          .join(' against '),
      },
    ];
  } finally {
    child.kill('SIGKILL');
    await once(child, 'close');
  }
}
