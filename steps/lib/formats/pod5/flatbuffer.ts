import { ByteBuffer } from 'flatbuffers';

/**
 * The FlatBuffers library trusts its input: one wrong byte can make it loop over billions of
 * entries, or round a cycle. A sound buffer has far fewer entries than bytes.
 */
export class CheckedFlatBuffer extends ByteBuffer {
  #entriesLeft = 4 * this.capacity();

  override readInt32(offset: number): number {
    if (offset < 0 || offset + 4 > this.capacity()) throw new Error('metadata are out of bounds');
    return super.readInt32(offset);
  }

  override __vector_len(offset: number): number {
    const length = super.__vector_len(offset);
    this.#entriesLeft -= length + 1;
    if (length < 0 || length > this.capacity() || this.#entriesLeft < 0) {
      throw new Error('metadata list too many entries');
    }
    return length;
  }
}
