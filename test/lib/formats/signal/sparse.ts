import { Footer } from 'apache-arrow/fb/footer';
import { Message } from 'apache-arrow/fb/message';
import { RecordBatch } from 'apache-arrow/fb/record-batch';
import { ByteBuffer } from 'flatbuffers';
import { closeSync, openSync, readFileSync, writeSync } from 'node:fs';
import { ByteFile } from '../../../../steps/lib/files/ranges.ts';
import { encodeEnding, readContents } from '../../../../steps/lib/formats/pod5/container.ts';

/**
 * Opens a hole before the first signal row of a file of ours. Every offset that follows grows by
 * its size: of the cells in that batch, of the later batches, and of the other tables.
 */
export function insertHole(path: string, size: number) {
  const bytes = readFileSync(path);
  const source = new ByteFile(path);
  const [signal, ...others] = readContents(source);
  source.close();
  const view = new ByteBuffer(bytes);
  const grow = (at: number) => view.writeInt64(at, view.readInt64(at) + BigInt(size));

  const footerEnd = signal.offset + signal.length - 10;
  view.setPosition(footerEnd - view.readInt32(footerEnd));
  const footer = Footer.getRootAsFooter(view);
  const first = footer.recordBatches(0)!;
  grow(first.bb_pos + 16);
  for (let index = 1; index < footer.recordBatchesLength(); index++) {
    grow(footer.recordBatches(index)!.bb_pos);
  }

  const start = signal.offset + Number(first.offset());
  const body = start + first.metaDataLength();
  view.setPosition(start + 8);
  const message = Message.getRootAsMessage(view);
  grow(message.bb_pos + view.__offset(message.bb_pos, 10));
  const batch: RecordBatch = message.header(new RecordBatch());
  const [offsets, cells, ...later] = [3, 4, 5, 6].map((index) => batch.buffers(index)!);
  for (let row = 0; row <= batch.length(); row++) grow(body + Number(offsets.offset()) + 8 * row);
  grow(cells.bb_pos + 8);
  for (const buffer of later) grow(buffer.bb_pos);

  const contents = [
    { ...signal, length: signal.length + size },
    ...others.map((table) => ({ ...table, offset: table.offset + size })),
  ];
  const ending = encodeEnding(
    { fileId: '', software: '', version: '', contents },
    bytes.subarray(8, 24),
  );
  const hole = body + Number(cells.offset());
  const rest = Buffer.concat([bytes.subarray(hole, bytes.lastIndexOf('FOOTER')), ending]);
  const descriptor = openSync(path, 'w');
  writeSync(descriptor, bytes, 0, hole, 0);
  writeSync(descriptor, rest, 0, rest.length, hole + size);
  closeSync(descriptor);
}
