// Tells a genome from a set of transcripts by the lengths of its sequences.
import { badFile } from '../lib/errors.ts';
import { readBytes } from '../lib/files/text.ts';
import { CHROMOSOME_LENGTH, isGenomeSized } from '../lib/inputs/annotation/reference-size.ts';

export type ReferenceKind = 'genome' | 'transcriptome';

const [NEWLINE, SPACE, HEADER_MARK] = Buffer.from('\n >');

function checkStart(path: string, head: Buffer): void {
  if (/^\s*>[^\0\r\n]*(\r?\n|$)/.test(head.toString('utf8', 0, 1024))) return;
  const remedy = 'Give the genome or the transcripts as FASTA text, plain or gzipped.';
  const isIndex = head.toString('latin1', 0, 3) === 'MMI';
  throw badFile(path, isIndex ? 'this is a minimap2 index' : 'this is not FASTA', remedy);
}

/** Works on bytes, since a chromosome may stand on one line that is too long for a string. */
async function sequenceLengths(path: string): Promise<number[]> {
  // The first entry takes whatever stands before the first header.
  const lengths = [0];
  let isInHeader = false;
  for await (const bytes of readBytes(path)) {
    if (lengths.length === 1) checkStart(path, bytes);
    for (let index = 0; index < bytes.length; index++) {
      const byte = bytes[index]!;
      if (isInHeader) isInHeader = byte !== NEWLINE;
      else if (byte === HEADER_MARK) {
        isInHeader = true;
        lengths.push(0);
      } else if (byte > SPACE!) lengths[lengths.length - 1]!++;
    }
    // The rest of the file cannot change the verdict.
    if (lengths.at(-1)! > CHROMOSOME_LENGTH) break;
  }
  return lengths.slice(1);
}

export async function kindOfReference(path: string): Promise<ReferenceKind> {
  const lengths = await sequenceLengths(path);
  if (lengths.some(Boolean)) return isGenomeSized(lengths) ? 'genome' : 'transcriptome';
  throw badFile(path, 'it holds no sequence', 'Check that this is the right file.');
}
