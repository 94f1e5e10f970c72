// The one place that turns users' text files into strings: gzip, workbooks, line ends.
import { createReadStream } from 'node:fs';
import { pipeline } from 'node:stream';
import { createGunzip, gunzipSync } from 'node:zlib';
import { badFile, codeOf } from '../errors.ts';
import { isWorkbook, readWorksheets, soleWorksheet } from '../formats/workbook.ts';
import { decodeBlocks } from './encoding.ts';
import { isGzip, peekFile } from './peek.ts';
import { ByteFile, type ByteRange } from './ranges.ts';

/** Far above a SAM line of the longest nanopore read (4 Mb) with its move table. */
export const MAX_LINE_LENGTH = 256 * 1024 * 1024;
const BLOCK_BYTES = 256 * 1024;
/** V8 maps fresh pages for each string of 128 KiB or more, which slows a quick pass by a tenth. */
export const SMALL_BLOCK_BYTES = 96 * 1024;

export interface Reading {
  blockBytes?: number;
  /** Of a file that this run has just written: only these. Gzipped ones must be whole members. */
  ranges?: ByteRange[];
}

function* readRanges(
  path: string,
  ranges: ByteRange[],
  blockBytes: number,
  isCompressed: boolean,
): Generator<Buffer> {
  const file = new ByteFile(path);
  const read = (range: ByteRange): Buffer => file.read(path, range, Infinity);
  try {
    for (const range of ranges) {
      const inflated = isCompressed ? gunzipSync(read(range), { chunkSize: 2 ** 20 }) : undefined;
      const size = (inflated ?? range).length;
      for (let at = 0; at < size; at += blockBytes) {
        const length = Math.min(blockBytes, size - at);
        yield inflated?.subarray(at, at + length) ?? read({ offset: range.offset + at, length });
      }
    }
  } finally {
    file.close();
  }
}

/** A file's bytes, gunzipped if need be. */
export async function* readBytes(
  path: string,
  { blockBytes = BLOCK_BYTES, ranges }: Reading = {},
): AsyncGenerator<Buffer> {
  const isCompressed = isGzip(peekFile(path, 2));
  if (ranges) return yield* readRanges(path, ranges, blockBytes, isCompressed);
  const file = createReadStream(path, { highWaterMark: blockBytes });
  // A failure destroys the last stream, and so surfaces in the loop below.
  const stream = isCompressed
    ? pipeline(file, createGunzip({ chunkSize: blockBytes }), () => {})
    : file;
  try {
    yield* stream as AsyncIterable<Buffer>;
  } catch (error) {
    if (!codeOf(error)?.startsWith('Z_')) throw error;
    throw badFile(path, 'the compressed data are cut off or damaged', 'Copy the file again.');
  }
}

async function* readTextBlocks(path: string, reading?: Reading): AsyncGenerator<string> {
  if (!isWorkbook(peekFile(path, 4))) yield* decodeBlocks(path, readBytes(path, reading));
  else yield soleWorksheet(path, await readWorksheets(path))?.text ?? '';
}

/**
 * A text file's lines, in batches, without their ends (LF, CRLF or CR). A line is a view on its
 * whole block: pass any piece that you keep for long through `detach`.
 */
export async function* readLines(path: string, reading?: Reading): AsyncGenerator<string[]> {
  let openLine = '';
  let endedInReturn = false;
  for await (let block of readTextBlocks(path, reading)) {
    if (block === '') continue;
    if (endedInReturn && block.startsWith('\n')) block = block.slice(1);
    endedInReturn = block.endsWith('\r');
    const lines = block.includes('\r') ? block.split(/\r\n?|\n/) : block.split('\n');
    lines[0] = openLine + lines[0]!;
    openLine = lines.pop()!;
    if (openLine.length > MAX_LINE_LENGTH) {
      throw badFile(path, 'a line is longer than 256 MiB', 'Check that this is the right file.');
    }
    if (lines.length > 0) yield lines;
  }
  if (openLine !== '') yield [openLine];
}

/** A whole small text file, such as a sample sheet. */
export async function readText(path: string, maxLength = 16 * 1024 * 1024): Promise<string> {
  let text = '';
  for await (const block of readTextBlocks(path)) {
    text += block;
    if (text.length > maxLength) {
      const cause = `it holds more than ${maxLength} characters of text`;
      throw badFile(path, cause, 'Check that this is the right file.');
    }
  }
  return text;
}

/** A copy of a substring that does not keep its source alive in V8's heap. */
export function detach(text: string): string {
  return Buffer.from(text).toString();
}
