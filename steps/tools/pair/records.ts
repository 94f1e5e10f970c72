// The records of a file of reads, or of a folder of them.
import { badFile } from '../../lib/errors.ts';
import { findFiles } from '../../lib/files/find.ts';
import { readLines } from '../../lib/files/text.ts';
import { openRecords } from '../../lib/formats/bam/open.ts';
import { isPrimary, type AlignmentRecord } from '../../lib/formats/bam/record.ts';

const READS_FILE_PATTERN = /\.((fastq|fq|sam)(\.gz)?|bam)$/i;

export function listReadFiles(path: string): string[] {
  const files = findFiles([path], READS_FILE_PATTERN);
  if (files.length > 0) return files;
  throw badFile(path, 'this folder holds no FASTQ, BAM or SAM file', 'Check the path.');
}

async function isBlank(path: string): Promise<boolean> {
  for await (const lines of readLines(path)) if (lines.some((line) => line.trim())) return false;
  return true;
}

/** Primary records only: the others repeat a read, often without its bases. */
export async function* primaryRecords(path: string): AsyncGenerator<AlignmentRecord[]> {
  for (const file of listReadFiles(path)) {
    const reads = await openRecords(file);
    if (reads) {
      for await (const records of reads.records()) yield records.filter(isPrimary);
    } else if (!(await isBlank(file))) {
      const remedy = 'Give the reads here. A sequencing summary goes after --summary.';
      throw badFile(file, 'this is not BAM, SAM or FASTQ', remedy);
    }
  }
}
