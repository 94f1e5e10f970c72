// Streams SAM text, plain or gzipped (SAM specification, sections 1.4 and 1.5).
import { badFile } from '../../errors.ts';
import { detach, readLines } from '../../files/text.ts';
import { packCigar } from './cigar.ts';
import type { AlignmentFile, AlignmentRecord, Tags } from './record.ts';
import { encodeTags, parseSamTag } from './write-tags.ts';

/** The eleven mandatory fields. */
const RECORD =
  /^[^\t]+\t\d+\t[^\t]+\t\d+\t\d+\t(\*|\d[\dMIDNSHP=X]*)\t[^\t]+\t\d+\t-?\d+\t[^\t]+\t./;
const HEADER = /^@(HD|SQ|RG|PG|CO)\t/;
const TAG = /^\w\w:(i:[+-]?\d+$|B:[cCsSiI][\d,+-]*$|B:f|A:.$|[fZH]:)/;
const MANDATORY_FIELDS = 11;
const PHRED_OFFSET = 33;

export function isSamLine(line: string): boolean {
  return HEADER.test(line) || RECORD.test(line);
}

export function isSamTag(field: string): boolean {
  return TAG.test(field);
}

class TextTags implements Tags {
  readonly #fields: string[];

  constructor(fields: string[]) {
    this.#fields = fields;
  }

  integer(name: string): number | undefined {
    const value = this.#find(`${name}:i:`);
    return value === undefined ? undefined : Number(value);
  }
  number(name: string): number | undefined {
    const value = this.#find(`${name}:f:`);
    // In 32 bits, as the same record has it in a BAM.
    return value === undefined ? this.integer(name) : Math.fround(Number(value));
  }
  integers(name: string): number[] | undefined {
    const [type, ...values] = this.#find(`${name}:B:`)?.split(',') ?? [];
    return type === undefined || type === 'f' ? undefined : values.map(Number);
  }
  text(name: string): string | undefined {
    const value = this.#find(`${name}:Z:`);
    return value && detach(value);
  }
  character(name: string): string | undefined {
    return this.#find(`${name}:A:`);
  }
  toSam(): string[] {
    return this.#fields;
  }
  toBam(): Uint8Array {
    return encodeTags(this.#fields.map(parseSamTag));
  }

  #find(start: string): string | undefined {
    return this.#fields.find((field) => field.startsWith(start))?.slice(start.length);
  }
}

function lengthOnContig(cigar: string): number {
  let length = 0;
  for (const [, count] of cigar.matchAll(/(\d+)[MDN=X]/g)) length += Number(count);
  return length;
}

export function recordOfFields(fields: string[]): AlignmentRecord {
  const [name = '', flags, contig = '', position, mapq, cigar = '', mateContig = '*'] = fields;
  const [bases = '', scores = ''] = fields.slice(9);
  const tags = fields.slice(MANDATORY_FIELDS);
  const sequence = bases === '*' ? '' : bases;
  const start = Number(position) - 1;
  return {
    name: detach(name),
    flags: Number(flags),
    contig: detach(contig),
    start,
    end: start + lengthOnContig(cigar),
    mapq: Number(mapq),
    sequenceLength: sequence.length,
    tags: new TextTags(tags),
    mate: {
      contig: mateContig === '=' ? contig : mateContig,
      start: Number(fields[7]) - 1,
      templateLength: Number(fields[8]),
    },
    cigar: () => packCigar(cigar),
    sequence: () => detach(sequence),
    qualities: () =>
      scores === '*' ? undefined : Buffer.from(scores).map((code) => code - PHRED_OFFSET),
  };
}

function parseRecord(line: string): AlignmentRecord | undefined {
  if (!RECORD.test(line)) return undefined;
  const fields = line.trimEnd().split('\t');
  const [bases = '', scores = '', ...tags] = fields.slice(9);
  if (scores !== '*' && scores.length !== (bases === '*' ? 0 : bases.length)) return undefined;
  return tags.every(isSamTag) ? recordOfFields(fields) : undefined;
}

async function* readRecords(path: string): AsyncGenerator<AlignmentRecord[]> {
  let lineNumber = 0;
  for await (const lines of readLines(path)) {
    const batch: AlignmentRecord[] = [];
    for (const line of lines) {
      lineNumber++;
      if (line === '' || line.startsWith('@')) continue;
      const record = parseRecord(line);
      if (!record) {
        const remedy = 'The file may be cut off or edited: copy it again.';
        throw badFile(`${path}, line ${lineNumber}`, 'this is not a valid SAM record', remedy);
      }
      batch.push(record);
    }
    yield batch;
  }
}

export async function openSam(path: string): Promise<AlignmentFile> {
  let header = '';
  for await (const lines of readLines(path)) {
    const end = lines.findIndex((line) => !line.startsWith('@'));
    for (const line of end < 0 ? lines : lines.slice(0, end)) header += `${line}\n`;
    if (end >= 0) break;
  }
  return { header, hasContigs: /^@SQ\t/m.test(header), records: () => readRecords(path) };
}
