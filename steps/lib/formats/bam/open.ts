import { constants, gunzipSync } from 'node:zlib';
import { badFile } from '../../errors.ts';
import { peekFile } from '../../files/peek.ts';
import { readLines } from '../../files/text.ts';
import { BAM_MAGIC, openBam } from './bam.ts';
import { damagedBam, isBgzf } from './bgzf.ts';
import type { AlignmentFile } from './record.ts';
import { isSamLine, openSam } from './sam.ts';

/** Enough compressed bytes to give the first few inflated ones. */
const HEAD_BYTES = 1024;

function holdsBam(path: string, head: Buffer): boolean {
  if (!isBgzf(head)) return false;
  let inflated: Buffer;
  try {
    inflated = gunzipSync(head, { finishFlush: constants.Z_SYNC_FLUSH });
  } catch {
    throw damagedBam(path, 'the compressed data are damaged at their start');
  }
  return inflated.toString('latin1', 0, BAM_MAGIC.length) === BAM_MAGIC;
}

/** Opens BAM or SAM, told from content; undefined for any other text. */
export async function openAlignments(path: string): Promise<AlignmentFile | undefined> {
  const head = peekFile(path, HEAD_BYTES);
  if (holdsBam(path, head)) return openBam(path);
  if (head.toString('latin1', 0, 4) === 'CRAM') {
    throw badFile(path, 'CRAM is not supported', 'Convert it with `samtools view -b`.');
  }
  for await (const [firstLine = ''] of readLines(path)) {
    return isSamLine(firstLine) ? openSam(path) : undefined;
  }
  return undefined;
}
