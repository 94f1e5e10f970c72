import { constants, gunzipSync } from 'node:zlib';
import { peekFile } from '../../files/peek.ts';
import { readLines } from '../../files/text.ts';
import { BAM_MAGIC, openBam } from './bam.ts';
import { damagedBam, isBgzf } from './bgzf.ts';
import type { AlignmentFile } from './record.ts';
import { isSamLine, openSam } from './sam.ts';
import { isFastqStart, openFastq } from './tagged-fastq.ts';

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

/** Opens BAM, SAM or CRAM, told from content; undefined for any other text. */
export async function openAlignments(path: string): Promise<AlignmentFile | undefined> {
  const head = peekFile(path, HEAD_BYTES);
  if (holdsBam(path, head)) return openBam(path);
  if (head.toString('latin1', 0, 4) === 'CRAM') {
    return (await import('../cram/cram.ts')).openCram(path);
  }
  return isSamLine((await firstLines(path))[0] ?? '') ? openSam(path) : undefined;
}

/** The same, and FASTQ as unaligned records. Of its comments, only tags are kept. */
export async function openRecords(path: string): Promise<AlignmentFile | undefined> {
  const alignments = await openAlignments(path);
  if (alignments) return alignments;
  return isFastqStart(await firstLines(path)) ? openFastq(path) : undefined;
}

async function firstLines(path: string): Promise<string[]> {
  for await (const lines of readLines(path)) return lines;
  return [];
}
