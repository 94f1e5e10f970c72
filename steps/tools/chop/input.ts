import { once } from 'node:events';
import { createReadStream, existsSync, statSync } from 'node:fs';
import { createInterface } from 'node:readline';
import { pipeline, type Readable } from 'node:stream';
import { createGunzip } from 'node:zlib';
import { openAlignments } from '../../lib/formats/bam/open.ts';
import { FLAGS, isPrimary, type AlignmentRecord } from '../../lib/formats/bam/record.ts';
import { badFile, codeOf } from '../../lib/errors.ts';
import { findFiles } from '../../lib/files/find.ts';
import { readLines } from '../../lib/files/text.ts';
import { reverseComplement } from '../../lib/primers/bases.ts';
import { FastqParser, type SequenceRead } from '../../lib/formats/fastq.ts';

/** In place of a path: standard input or output. */
export const STANDARD_STREAM = '<standard stream>';
const READS_FILE_PATTERN = /\.((fastq|fq|sam)(\.gz)?|bam)$/i;
const GZIP_START = 0x1f;
const PHRED_OFFSET = 33;
const MAX_PHRED = 93;
const MAX_BATCH_BASES = 500_000;

export function listInputs(path: string): string[] {
  if (isPipe(path)) return [path];
  const files = findFiles([path], READS_FILE_PATTERN);
  if (files.length > 0) return files;
  throw badFile(path, 'this folder holds no FASTQ, BAM or SAM file', 'Check the path.');
}

function asSequenced(record: AlignmentRecord): SequenceRead {
  const isReversed = (record.flags & FLAGS.reverse) !== 0;
  const codes = Buffer.from(record.qualities() ?? []);
  for (let index = 0; index < codes.length; index++) {
    codes[index] = Math.min(codes[index]!, MAX_PHRED) + PHRED_OFFSET;
  }
  return {
    id: record.name,
    comment: '',
    bases: isReversed ? reverseComplement(record.sequence()) : record.sequence(),
    qualities: (isReversed ? codes.reverse() : codes).toString('latin1'),
  };
}

/** Standard input, or what a shell makes of `<(zcat reads.gz)`. It can be read only once. */
export function isPipe(path: string): boolean {
  return path === STANDARD_STREAM || (existsSync(path) && statSync(path).isFIFO());
}

async function* linesOfPipe(path: string, name: string): AsyncGenerator<string[]> {
  const pipe: Readable = path === STANDARD_STREAM ? process.stdin : createReadStream(path);
  await once(pipe, 'readable');
  const head = pipe.read() as Buffer | null;
  if (head === null) return;
  pipe.unshift(head);
  // One byte must do, as no more may have come yet. No FASTQ begins with it.
  const input = head[0] === GZIP_START ? pipeline(pipe, createGunzip(), () => {}) : pipe;
  try {
    for await (const line of createInterface({ input, crlfDelay: Infinity })) yield [line];
  } catch (error) {
    if (!codeOf(error)?.startsWith('Z_')) throw error;
    throw badFile(name, 'the gzip stream is cut off or damaged', 'Check the command before it.');
  }
}

async function* readFile(path: string): AsyncGenerator<SequenceRead[]> {
  const isPiped = isPipe(path);
  const alignments = isPiped ? undefined : await openAlignments(path);
  if (alignments) {
    for await (const records of alignments.records()) {
      yield records.filter(isPrimary).map(asSequenced);
    }
    return;
  }
  const name = path === STANDARD_STREAM ? 'Standard input' : path;
  const parser = new FastqParser(name);
  for await (const lines of isPiped ? linesOfPipe(path, name) : readLines(path)) {
    yield lines.flatMap((line) => parser.take(line) ?? []);
  }
  parser.finish();
}

/** Every read of these files once, as it was sequenced. */
export async function* readBatches(
  paths: string[],
  maxReads: number,
): AsyncGenerator<SequenceRead[]> {
  let batch: SequenceRead[] = [];
  let bases = 0;
  for (const path of paths) {
    for await (const reads of readFile(path)) {
      for (const read of reads) {
        batch.push(read);
        bases += read.bases.length;
        if (batch.length < maxReads && bases < MAX_BATCH_BASES) continue;
        yield batch;
        batch = [];
        bases = 0;
      }
    }
  }
  if (batch.length > 0) yield batch;
}
