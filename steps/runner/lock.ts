// Two runs in one output folder would each replace the other's files.
import { readdirSync, readFileSync, rmdirSync, rmSync, writeFileSync } from 'node:fs';
import { hostname } from 'node:os';
import { dirname, join } from 'node:path';
import { badFile, codeOf } from '../lib/errors.ts';

function isRunning(pid: number): boolean {
  try {
    process.kill(pid, 0);
    return pid !== process.pid;
  } catch (error) {
    return codeOf(error) === 'EPERM';
  }
}

/**
 * Held until this process ends, when the folder goes too if it is empty. A lock from another
 * machine cannot be checked, and is taken over: a killed cluster job is rerun on another node.
 */
export function lockFolder(folder: string): void {
  const path = join(folder, 'lock');
  const owner = `${process.pid} ${hostname()}`;
  try {
    writeFileSync(path, owner, { flag: 'wx' });
  } catch (error) {
    if (codeOf(error) !== 'EEXIST') throw error;
    const [pid, host] = readFileSync(path, 'utf8').split(' ');
    if (host === hostname() && isRunning(Number(pid))) {
      const remedy = `Wait for it, or choose another --outdir. If it is not foxtail, delete ${path}.`;
      throw badFile(dirname(folder), `another run (process ${pid}) is writing here`, remedy);
    }
    writeFileSync(path, owner);
  }
  process.once('exit', () => {
    rmSync(path, { force: true });
    if (readdirSync(folder).length === 0) rmdirSync(folder);
  });
}
