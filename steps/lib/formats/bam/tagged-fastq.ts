// FASTQ as an unaligned BAM. `samtools fastq -T`, Dorado and MinKNOW put tags after a read's name.
import { readLines } from '../../files/text.ts';
import { FastqParser, type SequenceRead } from '../fastq.ts';
import { FLAGS, type AlignmentFile, type AlignmentRecord } from './record.ts';
import { isSamTag, recordOfFields } from './sam.ts';

/** Older MinKNOW writes key=value, and these two keys say what a tag would. */
const TAG_OF_KEY = new Map([
  ['barcode', 'BC'],
  ['parent_read_id', 'pi'],
]);

export function isFastqStart([name = '', bases = '']: string[]): boolean {
  return /^@\S/.test(name) && /^[A-Za-z]*\s*$/.test(bases);
}

function tagsOf({ id, comment }: SequenceRead): string[] {
  // A tab parts tags, but some programs turn it into a space.
  return comment.split(/\t| +(?=\w\w:[AifZHB]:|\w+=)/).flatMap((field) => {
    if (isSamTag(field)) return field;
    const [key = '', value] = field.split('=');
    return TAG_OF_KEY.has(key) && value !== id ? `${TAG_OF_KEY.get(key)}:Z:${value}` : [];
  });
}

function toRecord(read: SequenceRead): AlignmentRecord {
  // Dorado spells direct RNA with U here, and with T in BAM.
  const bases = read.bases.toUpperCase().replaceAll('U', 'T');
  const place = [String(FLAGS.unmapped), '*', '0', '0', '*', '*', '0', '0'];
  return recordOfFields([read.id, ...place, bases || '*', read.qualities || '*', ...tagsOf(read)]);
}

async function* readRecords(path: string): AsyncGenerator<AlignmentRecord[]> {
  const parser = new FastqParser(path);
  for await (const lines of readLines(path)) {
    yield lines.flatMap((line) => parser.take(line) ?? []).map(toRecord);
  }
  parser.finish();
}

export function openFastq(path: string): AlignmentFile {
  return { header: '', hasContigs: false, isFastq: true, records: () => readRecords(path) };
}
