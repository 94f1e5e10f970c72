// The FASTA that a CRAM file's bases are stored against. It may be gzipped and have no index, and
// a genome is too large to hold, so its bases are spooled once to a file that can be read anywhere.
import { createHash, randomBytes, type Hash } from 'node:crypto';
import { closeSync, openSync, readSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { InputError } from '../../errors.ts';
import { readBytes } from '../../files/text.ts';

const [NEWLINE, SPACE, HEADER_MARK, LOWER_A, CASE_BIT] = [0x0a, 0x20, 0x3e, 0x61, 0x20];

/** The bases of a CRAM file were asked for without the reference that they need. */
export class CramReferenceError extends InputError {}

/** As a header's @SQ line describes it. */
export interface Contig {
  name: string;
  length: number;
  md5?: string;
}

interface Spooled {
  start: number;
  length: number;
  md5: string;
}

/** Upper case and without white space, which is also what the header's checksum is taken over. */
function basesOf(bytes: Buffer): Buffer {
  let length = 0;
  for (let index = 0; index < bytes.length; index++) {
    const byte = bytes[index]!;
    if (byte > SPACE) bytes[length++] = byte >= LOWER_A ? byte - CASE_BIT : byte;
  }
  return bytes.subarray(0, length);
}

/** The file in pieces: a sequence's name, then its bases. */
async function* piecesOf(path: string): AsyncGenerator<string | Buffer> {
  let header: string | undefined;
  for await (const bytes of readBytes(path)) {
    for (let at = 0; at < bytes.length;) {
      const mark = bytes.indexOf(header === undefined ? HEADER_MARK : NEWLINE, at);
      const piece = bytes.subarray(at, mark < 0 ? undefined : mark);
      at += piece.length + 1;
      if (header === undefined) yield basesOf(piece);
      else header += piece.toString();
      if (mark < 0) break;
      if (header !== undefined) yield header.split(/\s/, 1)[0]!;
      header = header === undefined ? '' : undefined;
    }
  }
}

export class CramReference {
  readonly #path: string;
  readonly #spoolPath: string;
  readonly #sequences = new Map<string, Spooled>();
  #spool: number | undefined;

  /** Nothing is read, or written into `folder`, until a file needs it. */
  constructor(path: string, folder: string) {
    this.#path = path;
    this.#spoolPath = join(folder, `.reference-${randomBytes(4).toString('hex')}`);
  }

  async load(): Promise<void> {
    if (this.#spool !== undefined) return;
    const spool = (this.#spool = openSync(this.#spoolPath, 'wx+'));
    let size = 0;
    let open: { name: string; start: number; hash: Hash } | undefined;
    const finish = (): void => {
      if (!open) return;
      const { name, start, hash } = open;
      this.#sequences.set(name, { start, length: size - start, md5: hash.digest('hex') });
    };
    for await (const piece of piecesOf(this.#path)) {
      if (typeof piece === 'string') {
        finish();
        open = { name: piece, start: size, hash: createHash('md5') };
      } else {
        open?.hash.update(piece);
        writeFileSync(spool, piece);
        size += piece.length;
      }
    }
    finish();
  }

  /** Bases [start, end) of a contig of the file `cram`; those beyond its end are N. */
  bases(contig: Contig, start: number, end: number, cram: string): string {
    const found = this.#sequences.get(contig.name);
    if (found?.length !== contig.length || found.md5 !== (contig.md5?.toLowerCase() ?? found.md5)) {
      const fault = found ? `its ${contig.name} is another sequence` : `it has no ${contig.name}`;
      const cause = `${cram} was not made with this reference, as ${fault}`;
      const remedy = 'Give the FASTA that the reads were aligned to.';
      throw new CramReferenceError(`${this.#path}: ${cause}. ${remedy}`);
    }
    const bytes = Buffer.alloc(end - start, 'N');
    const length = Math.max(0, Math.min(end, found.length) - start);
    readSync(this.#spool!, bytes, 0, length, found.start + start);
    return bytes.toString('latin1');
  }

  close(): void {
    if (this.#spool !== undefined) closeSync(this.#spool);
    rmSync(this.#spoolPath, { force: true });
  }
}
