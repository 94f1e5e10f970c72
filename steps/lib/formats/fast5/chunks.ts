// Finds the stored chunks of a one-dimensional HDF5 dataset (HDF5 File Format Specification 3.0,
// sections III.A.1 and IV.A). h5wasm has no VBZ filter and gives no access to raw chunks.
import type { ByteFile, ByteRange } from '../../files/ranges.ts';

const LAYOUT_MESSAGE = 0x08;
const CONTINUATION_MESSAGE = 0x10;
const CHUNKED_LAYOUT = 2;
const MAX_HEADER_BYTES = 1024 * 1024;
const MAX_HEADER_BLOCKS = 256;
const NODE_HEAD_BYTES = 24;
/** Size, filter mask and two coordinates, then the child's address. */
const NODE_ENTRY_BYTES = 32;

export interface StoredChunk extends ByteRange {
  /** Bit n is set if the nth filter was skipped. */
  filterMask: number;
}

interface HeaderOutline {
  isVersion2: boolean;
  messageHeadBytes: number;
  firstBlock: ByteRange;
}

function readHeader(file: ByteFile, range: ByteRange): Buffer {
  return file.read("a dataset's header", range, MAX_HEADER_BYTES);
}

function readAddress(bytes: Buffer, offset: number): number {
  return Number(bytes.readBigUInt64LE(offset));
}

function outlineHeader(file: ByteFile, address: number): HeaderOutline {
  const head = readHeader(file, { offset: address, length: 34 });
  if (head.toString('latin1', 0, 4) !== 'OHDR') {
    const firstBlock = { offset: address + 16, length: head.readUInt32LE(8) };
    return { isVersion2: false, messageHeadBytes: 8, firstBlock };
  }
  const flags = head[5]!;
  const [hasOrder, hasLimits, hasTimes] = [flags & 0x04, flags & 0x10, flags & 0x20];
  const sizeOffset = 6 + (hasTimes ? 16 : 0) + (hasLimits ? 4 : 0);
  const sizeBytes = 1 << (flags & 3);
  const length = head.readUIntLE(sizeOffset, Math.min(sizeBytes, 6));
  const firstBlock = { offset: address + sizeOffset + sizeBytes, length };
  return { isVersion2: true, messageHeadBytes: hasOrder ? 6 : 4, firstBlock };
}

function findLayoutMessage(file: ByteFile, address: number): Buffer {
  const { isVersion2, messageHeadBytes, firstBlock } = outlineHeader(file, address);
  const blocks = [firstBlock];
  // In version 2, a further block has a signature before its messages and a checksum after them.
  const margin = isVersion2 ? 4 : 0;
  for (let index = 0; index < blocks.length && index < MAX_HEADER_BLOCKS; index++) {
    let rest = readHeader(file, blocks[index]!);
    while (rest.length >= messageHeadBytes) {
      const type = isVersion2 ? rest[0] : rest.readUInt16LE(0);
      const end = messageHeadBytes + rest.readUInt16LE(isVersion2 ? 1 : 2);
      const body = rest.subarray(messageHeadBytes, end);
      if (type === LAYOUT_MESSAGE) return body;
      if (type === CONTINUATION_MESSAGE) {
        const length = readAddress(body, 8) - 2 * margin;
        blocks.push({ offset: readAddress(body, 0) + margin, length });
      }
      rest = rest.subarray(end);
    }
  }
  throw new Error('a dataset has no layout');
}

/** The B-tree of a dataset's chunks; undefined for the layouts that came with HDF5 1.10. */
export function findChunkTree(file: ByteFile, datasetAddress: number): number | undefined {
  const layout = findLayoutMessage(file, datasetAddress);
  return layout[0] === 3 && layout[1] === CHUNKED_LAYOUT ? readAddress(layout, 3) : undefined;
}

/** The chunk that starts at this element. */
export function findChunk(file: ByteFile, tree: number, firstElement: number): StoredChunk {
  for (let address = tree, levelAbove = Infinity; ;) {
    const head = readHeader(file, { offset: address, length: NODE_HEAD_BYTES });
    const level = head[5]!;
    if (head.toString('latin1', 0, 5) !== 'TREE\x01' || level >= levelAbove) break;
    const length = head.readUInt16LE(6) * NODE_ENTRY_BYTES;
    const entries = readHeader(file, { offset: address + NODE_HEAD_BYTES, length });
    let entry = length - NODE_ENTRY_BYTES;
    while (entry >= 0 && readAddress(entries, entry + 8) > firstElement) entry -= NODE_ENTRY_BYTES;
    if (entry < 0) break;

    address = readAddress(entries, entry + 24);
    levelAbove = level;
    if (level > 0) continue;
    if (readAddress(entries, entry + 8) !== firstElement) break;
    const filterMask = entries.readUInt32LE(entry + 4);
    return { offset: address, length: entries.readUInt32LE(entry), filterMask };
  }
  throw new Error('a chunk is missing');
}
