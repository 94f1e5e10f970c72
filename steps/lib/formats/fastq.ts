import { badFile, type InputError } from '../errors.ts';

export interface SequenceRead {
  id: string;
  comment: string;
  bases: string;
  /** Phred + 33. Empty if the input has none. */
  qualities: string;
}

/** Sixteen times the longest nanopore read. */
const MAX_READ_LENGTH = 64 * 1024 * 1024;
const NOT_A_BASE = /[^A-Za-z]/;
const NOT_A_QUALITY = /[^!-~]/;
const REMEDY = 'Check that the file is whole FASTQ.';

/** Takes FASTQ line by line. Bases and qualities may be wrapped. */
export class FastqParser {
  readonly #path: string;
  #lineNumber = 0;
  #open: SequenceRead | undefined;
  #isAtQualities = false;

  constructor(path: string) {
    this.#path = path;
  }

  /** Gives a read if this line completes one. */
  take(rawLine: string): SequenceRead | undefined {
    this.#lineNumber++;
    const line = rawLine.trim();
    const read = this.#open;
    if (!read) {
      if (line !== '') this.#open = this.#parseHeader(line);
      return undefined;
    }
    if (this.#isAtQualities) this.#addQualities(read, line);
    else if (line.startsWith('+')) this.#isAtQualities = true;
    else this.#addBases(read, line);

    if (!this.#isAtQualities || read.qualities.length < read.bases.length) return undefined;
    this.#open = undefined;
    this.#isAtQualities = false;
    return read;
  }

  finish(): void {
    if (this.#open) throw this.#fault('the file ends in the middle of a read', 'Copy it again.');
  }

  #parseHeader(line: string): SequenceRead {
    if (line.startsWith('>')) {
      throw this.#fault('this is FASTA, which has no qualities', 'Give FASTQ or BAM.');
    }
    if (!/^@\S/.test(line)) throw this.#fault('a read must begin with @ and its name', REMEDY);
    const id = /^\S+/.exec(line)![0].slice(1);
    return { id, comment: line.slice(id.length + 2), bases: '', qualities: '' };
  }

  #addBases(read: SequenceRead, line: string): void {
    if (NOT_A_BASE.test(line)) throw this.#fault('expected bases or a + line', REMEDY);
    read.bases += line;
    if (read.bases.length > MAX_READ_LENGTH) throw this.#fault('a read is over 64 Mb', REMEDY);
  }

  #addQualities(read: SequenceRead, line: string): void {
    read.qualities += line;
    if (read.qualities.length > read.bases.length || NOT_A_QUALITY.test(line)) {
      throw this.#fault('a read does not have one quality for each base', REMEDY);
    }
  }

  #fault(cause: string, remedy: string): InputError {
    return badFile(this.#path, `line ${this.#lineNumber}: ${cause}`, remedy);
  }
}

export function formatFastq({ id, comment, bases, qualities }: SequenceRead): string {
  const name = comment === '' ? id : `${id} ${comment}`;
  return `@${name}\n${bases}\n+\n${qualities || '!'.repeat(bases.length)}\n`;
}

const ERROR_RATES = Float64Array.from({ length: 256 }, (_, code) => 10 ** ((33 - code) / 10));

/** Whether the mean error rate is as low as that of this quality. No qualities is no fault. */
export function hasQuality({ bases, qualities }: SequenceRead, minQuality: number): boolean {
  if (qualities === '') return bases !== '' || minQuality === 0;
  const codes = Buffer.from(qualities, 'latin1');
  let errors = 0;
  for (let index = 0; index < codes.length; index++) errors += ERROR_RATES[codes[index]!]!;
  // Rounding in the sum must not fail a read that is exactly at the limit.
  return -10 * Math.log10(errors / codes.length) >= minQuality - 1e-9;
}
