// Finds the byte offsets of lines in a large file of plain text.
import { ByteFile } from './ranges.ts';
import { SMALL_BLOCK_BYTES } from './text.ts';

/** Always stands at the start of a line, or at the end of the file. Text has a character a byte. */
export class LineCursor {
  /** In any byte that has been read so far. */
  hasMetQuote = false;
  readonly #file: ByteFile;
  #buffer = Buffer.allocUnsafeSlow(SMALL_BLOCK_BYTES);
  /** Whole lines, from `#blockOffset` of the file. A string is searched faster than a buffer. */
  #block = '';
  #blockOffset = 0;
  #at = 0;

  constructor(path: string) {
    this.#file = new ByteFile(path);
  }

  get offset(): number {
    return this.#blockOffset + this.#at;
  }

  get isAtEnd(): boolean {
    return this.offset >= this.#file.size;
  }

  /** The next line, with its end. */
  take(): string {
    if (!this.#load()) return '';
    const start = this.#at;
    this.skip(1);
    return this.#block.slice(start, this.#at);
  }

  /** Gives how many lines there were to skip. */
  skip(lines: number): number {
    let skipped = 0;
    while (skipped < lines && this.#load()) {
      const block = this.#block;
      let at = this.#at;
      for (; skipped < lines && at < block.length; skipped++) {
        at = block.indexOf('\n', at) + 1 || block.length;
      }
      this.#at = at;
    }
    return skipped;
  }

  /** To the next line that starts with this text, or to the end. */
  skipTo(start: string): void {
    while (this.#load() && !this.#block.startsWith(start, this.#at)) {
      this.#at = this.#block.indexOf(`\n${start}`, this.#at) + 1 || this.#block.length;
    }
  }

  skipToEnd(): void {
    while (this.#load()) this.#at = this.#block.length;
  }

  close(): void {
    this.#file.close();
  }

  /** Reads on if the block is used up. False at the end of the file. */
  #load(): boolean {
    if (this.#at < this.#block.length) return true;
    if (this.isAtEnd) return false;
    [this.#blockOffset, this.#at, this.#block] = [this.offset, 0, ''];
    const left = this.#file.size - this.#blockOffset;
    while (this.#block === '') {
      const bytes = this.#buffer.subarray(0, Math.min(left, this.#buffer.length));
      this.#file.fill(bytes, this.#blockOffset);
      const end = bytes.length < left ? bytes.lastIndexOf('\n') + 1 : left;
      if (end === 0) this.#buffer = Buffer.allocUnsafeSlow(2 * bytes.length);
      this.#block = bytes.toString('latin1', 0, end);
    }
    this.hasMetQuote ||= this.#block.includes('"');
    return true;
  }
}
