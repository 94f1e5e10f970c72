// A running `foxtail watch`, and a simulated run cut into MinKNOW's files.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { onTestFinished } from 'vitest';
import { openAlignments } from '../../../steps/lib/formats/bam/open.ts';
import type { Status } from '../../../steps/tools/watch/page/status.ts';
import { ROOT, scratch } from '../../support/run.ts';
import { writeIn } from '../../support/sample.ts';
import { simulate } from '../../support/simulated.ts';

export async function startWatch(...args: (string | number)[]) {
  const command = [join(ROOT, 'dist/foxtail.mjs'), 'watch', '--threads', 1, ...args];
  const child = spawn(process.execPath, command.map(String));
  onTestFinished(() => void child.kill('SIGKILL'));
  let log = '';
  child.stderr.on('data', (text) => (log += text));
  const ended = once(child, 'close').then(([status]) => ({ status, log }));
  const url = String(await Promise.race([once(child.stdout, 'data'), ended])).trim();
  async function when(isSo: (status: Status) => boolean) {
    for (; child.exitCode === null; await sleep(200)) {
      const status: Status | undefined = await fetch(`${url}status`).then(
        (reply) => reply.json(),
        () => undefined,
      );
      if (status && isSo(status)) return status;
    }
    throw new Error(`The watch ended early:\n${log}`);
  }
  return { child, url, ended, when };
}

export const finish = (run: string, text = '') =>
  writeIn(run, 'final_summary_PAA1_0a0a0a0a_0b0b0b0b.txt', text);

/** Three POD5 files, and records dealt into three SAM files that each span them all. */
export async function simulatedRun(...flags: (string | number)[]) {
  const { file, truth } = await simulate('--reads', 720, ...flags);
  const pod5 = readdirSync(file('WT_1/pod5')).map((name) => file('WT_1/pod5', name));
  const bam = (await openAlignments(file('WT_1/calls.bam')))!;
  const texts = [bam.header, bam.header, bam.header];
  let count = 0;
  for await (const records of bam.records()) {
    for (const one of records) {
      const cigar = Array.from(one.cigar(), (code) => `${code >>> 4}${'MIDNSHP=X'[code & 15]}`);
      const cells = [
        one.name,
        one.flags,
        one.contig,
        one.start + 1,
        one.mapq,
        cigar.join('') || '*',
      ];
      const line = [...cells, '*', 0, 0, one.sequence() || '*', '*', ...one.tags.toSam()];
      texts[count++ % 3] += `${line.join('\t')}\n`;
    }
  }
  return { file, truth, pod5, bam: file('WT_1/calls.bam'), sam: texts, run: scratch() };
}
