import { setImmediate } from 'node:timers/promises';
import { badFile } from '../../lib/errors.ts';
import { log } from '../../lib/log.ts';
import { COPY_AGAIN } from '../../lib/formats/signal/faults.ts';
import { DamagedSignalError, READS_A_TURN } from '../../lib/formats/signal/source.ts';
import { counted } from '../../lib/wording.ts';
import { visitFiles, type OpenFile } from './inputs.ts';

const READS_NAMED = 5;

async function damagedReads(file: OpenFile): Promise<string[]> {
  const damaged: string[] = [];
  for (let row = 0; row < file.readCount; row++) {
    if (row % READS_A_TURN === 0) await setImmediate();
    const { read_id: id } = file.record(row);
    try {
      file.signal(row, 0, file.describe(row).sampleCount);
    } catch (error) {
      if (!(error instanceof DamagedSignalError)) throw error;
      damaged.push(id);
    }
  }
  return damaged;
}

/** Decodes every read, or with `isQuick` only the tables' outlines and the read ids. */
export async function checkFiles(paths: string[], isQuick: boolean): Promise<void> {
  let readCount = 0;
  await visitFiles(paths, async (file) => {
    file.readIds();
    readCount += file.readCount;
    const damaged = isQuick ? [] : await damagedReads(file);
    if (damaged.length === 0) return;
    const named = [...damaged.slice(0, READS_NAMED), ...(damaged[READS_NAMED] ? ['...'] : [])];
    const share = `${damaged.length} of ${counted(file.readCount, 'read')}`;
    throw badFile(file.path, `the signal of ${share} is damaged (${named.join(', ')})`, COPY_AGAIN);
  });
  const scope = `${counted(paths.length, 'file')} with ${counted(readCount, 'read')}`;
  log.info(`No fault found in ${scope}${isQuick ? ' (the signal was not read)' : ''}.`);
}
