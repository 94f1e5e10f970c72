// An Arrow IPC file inside a POD5 file, read a batch or a buffer at a time. apache-arrow decodes
// the metadata and the columns; its own file reader would want the whole table in memory.
import { DataType, Schema, Vector, type Data, type Field } from 'apache-arrow';
import type { Block } from 'apache-arrow/fb/block';
import { DictionaryBatch as DictionaryHeader } from 'apache-arrow/fb/dictionary-batch';
import { Footer } from 'apache-arrow/fb/footer';
import { Message } from 'apache-arrow/fb/message';
import { MessageHeader } from 'apache-arrow/fb/message-header';
import { RecordBatch as BatchHeader } from 'apache-arrow/fb/record-batch';
import { RecordBatch as BatchLayout } from 'apache-arrow/ipc/metadata/message';
import { VectorLoader } from 'apache-arrow/visitor/vectorloader';
import { checkRange, type ByteSource, type ByteRange } from '../../files/ranges.ts';
import { isSound } from './arrow-check.ts';
import { CheckedFlatBuffer } from './flatbuffer.ts';

export const ARROW_MAGIC = 'ARROW1';
/** Room for 11 million batches, which is over a billion signal rows. */
const MAX_FOOTER_BYTES = 256 * 1024 * 1024;
const MAX_HEADER_BYTES = 1024 * 1024;
/** A usual batch of the reads table is 130 kB. */
export const MAX_BATCH_BYTES = 512 * 1024 * 1024;

/** Where a batch lies in the POD5 file. Its header places its buffers. */
export interface Batch {
  rowCount: number;
  body: ByteRange;
  header: BatchHeader;
}

export interface BatchPlace {
  header: ByteRange;
  body: ByteRange;
}

export type Columns = Map<string, Data>;

/** Every column starts with a buffer that marks its nulls. */
function bufferCount(type: DataType): number {
  if (DataType.isDictionary(type)) return 2;
  const own = DataType.isStruct(type) ? 1 : /Binary$|Utf8$/.test(String(type)) ? 3 : 2;
  return (type.children ?? []).reduce((sum, child) => sum + bufferCount(child.type), own);
}

export class ArrowFile {
  readonly schema: Schema;
  readonly batchCount: number;
  readonly #file: ByteSource;
  readonly #range: ByteRange;
  readonly #footer: Footer;
  readonly #dictionaries = new Map<number, Vector>();
  readonly #firstBuffers = new Map<string, number>();

  constructor(file: ByteSource, range: ByteRange) {
    this.#file = file;
    this.#range = range;
    const trailer = { offset: range.length - 4 - ARROW_MAGIC.length, length: 10 };
    const trailerBytes = this.#read('a table', trailer, trailer.length);
    if (trailerBytes.toString('latin1', 4) !== ARROW_MAGIC) throw new Error('a table has no end');
    const length = trailerBytes.readInt32LE(0);
    const footer = { offset: trailer.offset - length, length };
    const footerBytes = this.#read("a table's footer", footer, MAX_FOOTER_BYTES);
    this.#footer = Footer.getRootAsFooter(new CheckedFlatBuffer(footerBytes));
    const schema = this.#footer.schema();
    if (!schema) throw new Error('a table has no schema');
    this.schema = Schema.decode(schema, new Map(), this.#footer.version());
    this.batchCount = this.#footer.recordBatchesLength();
    this.#loadDictionaries();
  }

  field(name: string): Field | undefined {
    return this.schema.fields.find((field) => field.name === name);
  }

  /** Where each batch lies, as the footer has it: nothing is read or checked. */
  places(): BatchPlace[] {
    return this.#placesOf(this.batchCount, (index) => this.#footer.recordBatches(index)!);
  }

  /** Cheaper than `batch`, for a pass over a whole table. */
  rowCount(index: number): number {
    const block = this.#footer.recordBatches(index)!;
    return rowCountOf(this.#batchHeader(block), block);
  }

  batch(index: number): Batch {
    const block = this.#footer.recordBatches(index)!;
    return this.#describe(this.#batchHeader(block), block);
  }

  /** The place of a column's nth buffer, where buffer 0 marks the nulls. */
  buffer({ body, header }: Batch, name: string, nth: number): ByteRange {
    const index = this.#firstBuffer(name) + nth;
    const region = index < header.buffersLength() && header.buffers(index);
    if (!region) throw new Error(`a batch lacks the column ${name}`);
    const range = { offset: Number(region.offset()), length: Number(region.length()) };
    checkRange('a column', range, body.length);
    return { offset: body.offset + range.offset, length: range.length };
  }

  columns(index: number): Columns {
    const { fields } = this.schema;
    const data = this.#load(
      this.batch(index),
      fields.map((field) => field.type),
    );
    return new Map(fields.map((field, column) => [field.name, data[column]!]));
  }

  /** The values that a dictionary column draws on. */
  dictionary(name: string): Vector | undefined {
    const type = this.field(name)?.type;
    return DataType.isDictionary(type) ? this.#dictionaries.get(type.id) : undefined;
  }

  #firstBuffer(name: string): number {
    let index = this.#firstBuffers.get(name);
    if (index !== undefined) return index;
    index = 0;
    for (const field of this.schema.fields) {
      if (field.name === name) break;
      index += bufferCount(field.type);
    }
    this.#firstBuffers.set(name, index);
    return index;
  }

  #placesOf(count: number, blockAt: (index: number) => Block): BatchPlace[] {
    const places: BatchPlace[] = [];
    for (let index = 0; index < count; index++) {
      const block = blockAt(index);
      const offset = this.#range.offset + Number(block.offset());
      const header = { offset, length: block.metaDataLength() };
      const body = { offset: offset + header.length, length: Number(block.bodyLength()) };
      places.push({ header, body });
    }
    return places;
  }

  #read(what: string, range: ByteRange, maxLength: number): Buffer {
    checkRange(what, range, this.#range.length);
    const offset = this.#range.offset + range.offset;
    return this.#file.read(what, { offset, length: range.length }, maxLength);
  }

  #message(block: Block, kind: MessageHeader): Message {
    const range = { offset: Number(block.offset()), length: block.metaDataLength() };
    // The message follows a continuation mark and its own length.
    const bytes = this.#read("a batch's header", range, MAX_HEADER_BYTES).subarray(8);
    const message = Message.getRootAsMessage(new CheckedFlatBuffer(bytes));
    if (message.headerType() !== kind || message.bodyLength() !== block.bodyLength()) {
      throw new Error("a batch's header is not where the table says");
    }
    return message;
  }

  #batchHeader(block: Block): BatchHeader {
    return this.#message(block, MessageHeader.RecordBatch).header(new BatchHeader());
  }

  #describe(header: BatchHeader, block: Block): Batch {
    const offset = Number(block.offset()) + block.metaDataLength();
    const length = Number(block.bodyLength());
    checkRange('a batch', { offset, length }, this.#range.length);
    if (header.compression())
      throw new Error('a batch uses Arrow compression, which POD5 does not');
    const body = { offset: this.#range.offset + offset, length };
    return { rowCount: rowCountOf(header, block), body, header };
  }

  #load({ rowCount, body, header }: Batch, types: DataType[]): Data[] {
    const layout = BatchLayout.decode(header);
    for (const buffer of layout.buffers) checkRange('a column', buffer, body.length);
    const bytes = this.#file.read('a batch', body, MAX_BATCH_BYTES);
    const loader = new VectorLoader(bytes, layout.nodes, layout.buffers, this.#dictionaries);
    const columns = loader.visitMany(types);
    if (!columns.every((data) => data.length === rowCount && isSound(data))) {
      throw new Error("a batch's columns do not fit their buffers");
    }
    return columns;
  }

  /** A dictionary grows by delta batches as a file is written, and keys never change. */
  #loadDictionaries(): void {
    const parts = new Map<number, Data[]>();
    const count = this.#footer.dictionariesLength();
    this.#file.expect?.(
      this.#placesOf(count, (index) => this.#footer.dictionaries(index)!).flatMap(
        ({ header, body }) => [header, body],
      ),
    );
    for (let index = 0; index < count; index++) {
      const block = this.#footer.dictionaries(index)!;
      const message = this.#message(block, MessageHeader.DictionaryBatch);
      const header: DictionaryHeader = message.header(new DictionaryHeader());
      const id = Number(header.id());
      const type = this.schema.dictionaries.get(id);
      if (!type || (parts.has(id) && !header.isDelta())) throw new Error('a dictionary is unknown');
      if (!parts.has(id)) parts.set(id, []);
      parts.get(id)!.push(...this.#load(this.#describe(header.data()!, block), [type]));
    }
    for (const [id, data] of parts) this.#dictionaries.set(id, new Vector(data).memoize());
  }
}

function rowCountOf(header: BatchHeader, block: Block): number {
  const count = Number(header.length());
  checkRange("a batch's row count", { offset: 0, length: count }, Number(block.bodyLength()));
  return count;
}
