// The POD5 container: a signature and a marker, Arrow files, and a footer that lists them.
import { Builder, type ByteBuffer } from 'flatbuffers';
import { checkRange, type ByteSource, type ByteRange } from '../../files/ranges.ts';
import { CheckedFlatBuffer } from './flatbuffer.ts';

export const POD5_SIGNATURE = Buffer.from('8b504f440d0a1a0a', 'hex');
export const MARKER_BYTES = 16;
export const CONTENT_TYPES = { reads: 0, signal: 1, runInfo: 4 } as const;

const FOOTER_MAGIC = Buffer.from('FOOTER\0\0');
const HEAD_BYTES = POD5_SIGNATURE.length + MARKER_BYTES;
/** The footer's length, the marker and the signature. */
const TAIL_BYTES = 8 + HEAD_BYTES;
const MAX_FOOTER_BYTES = 1024 * 1024;

const FOOTER_SLOTS = { fileId: 0, software: 1, version: 2, contents: 3 };
const ENTRY_SLOTS = { offset: 0, length: 1, format: 2, contentType: 3 };

export interface EmbeddedFile extends ByteRange {
  contentType: number;
}

export interface Pod5Footer {
  fileId: string;
  software: string;
  version: string;
  contents: EmbeddedFile[];
}

/** Where a table's field lies; 0 if it is left out, as a field of value zero is. */
function fieldAt(buffer: ByteBuffer, table: number, slot: number): number {
  const offset = buffer.__offset(table, 4 + 2 * slot);
  return offset && table + offset;
}

function decodeEntry(buffer: ByteBuffer, entry: number): EmbeddedFile {
  const offset = fieldAt(buffer, entry, ENTRY_SLOTS.offset);
  const length = fieldAt(buffer, entry, ENTRY_SLOTS.length);
  const contentType = fieldAt(buffer, entry, ENTRY_SLOTS.contentType);
  return {
    offset: offset && Number(buffer.readInt64(offset)),
    length: length && Number(buffer.readInt64(length)),
    contentType: contentType && buffer.readInt16(contentType),
  };
}

function decodeContents(bytes: Uint8Array): EmbeddedFile[] {
  const buffer = new CheckedFlatBuffer(bytes);
  const contents = fieldAt(buffer, buffer.__indirect(0), FOOTER_SLOTS.contents);
  return Array.from({ length: contents && buffer.__vector_len(contents) }, (_, index) =>
    decodeEntry(buffer, buffer.__indirect(buffer.__vector(contents) + 4 * index)),
  );
}

/** False for a file that was cut off, or that is still being written. */
export function isComplete(file: ByteSource): boolean {
  if (file.size < HEAD_BYTES + TAIL_BYTES) return false;
  const length = POD5_SIGNATURE.length;
  return POD5_SIGNATURE.equals(file.read('the end', { offset: file.size - length, length }, 8));
}

export function readContents(file: ByteSource): EmbeddedFile[] {
  const head = file.read('the start', { offset: 0, length: HEAD_BYTES }, HEAD_BYTES);
  const tailOffset = file.size - TAIL_BYTES;
  const tail = file.read('the end', { offset: tailOffset, length: TAIL_BYTES }, TAIL_BYTES);
  if (!head.subarray(-MARKER_BYTES).equals(tail.subarray(8, 8 + MARKER_BYTES))) {
    throw new Error('its first and last section markers differ');
  }
  const length = Number(tail.readBigInt64LE(0));
  const footer = file.read('the footer', { offset: tailOffset - length, length }, MAX_FOOTER_BYTES);
  const contents = decodeContents(footer);
  for (const entry of contents) checkRange('a table', entry, tailOffset);
  return contents;
}

export function paddingAfter(length: number): Uint8Array {
  return new Uint8Array((8 - (length % 8)) % 8);
}

/** Everything that follows the marker after the last table. */
export function encodeEnding(footer: Pod5Footer, marker: Uint8Array): Buffer {
  const builder = new Builder();
  const entries = footer.contents.map((entry) => {
    builder.startObject(Object.keys(ENTRY_SLOTS).length);
    builder.addFieldInt64(ENTRY_SLOTS.offset, BigInt(entry.offset), 0n);
    builder.addFieldInt64(ENTRY_SLOTS.length, BigInt(entry.length), 0n);
    builder.addFieldInt16(ENTRY_SLOTS.contentType, entry.contentType, 0);
    return builder.endObject();
  });
  builder.startVector(4, entries.length, 4);
  for (const entry of entries.toReversed()) builder.addOffset(entry);
  const fields = [
    [FOOTER_SLOTS.contents, builder.endVector()],
    [FOOTER_SLOTS.fileId, builder.createString(footer.fileId)],
    [FOOTER_SLOTS.software, builder.createString(footer.software)],
    [FOOTER_SLOTS.version, builder.createString(footer.version)],
  ] as const;
  builder.startObject(fields.length);
  for (const [slot, offset] of fields) builder.addFieldOffset(slot, offset, 0);
  builder.finish(builder.endObject());

  const encoded = builder.asUint8Array();
  const padded = Buffer.concat([encoded, paddingAfter(encoded.length)]);
  const length = Buffer.alloc(8);
  length.writeBigInt64LE(BigInt(padded.length));
  return Buffer.concat([FOOTER_MAGIC, padded, length, marker, POD5_SIGNATURE]);
}
