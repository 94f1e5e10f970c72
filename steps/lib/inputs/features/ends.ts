// The 4-mers near the 3' ends of transcripts.
import { badFile } from '../../errors.ts';
import { detach, readLines } from '../../files/text.ts';

export const END_LENGTH = 200;
const K = 4;
const LETTERS = 'ACGU';

export const KMERS = Array.from({ length: LETTERS.length ** K }, (_, code) =>
  [...code.toString(LETTERS.length).padStart(K, '0')]
    .map((digit) => LETTERS[Number(digit)])
    .join(''),
);

/** In the order of KMERS. A 4-mer with any other letter, such as N, is not counted. */
export function countKmers(sequence: string): Uint8Array {
  const counts = new Uint8Array(KMERS.length);
  let [code, run] = [0, 0];
  for (const letter of sequence.toUpperCase().replaceAll('T', 'U')) {
    const digit = LETTERS.indexOf(letter);
    run = digit < 0 ? 0 : run + 1;
    code = (code * LETTERS.length + Math.max(0, digit)) % KMERS.length;
    if (run >= K) counts[code]!++;
  }
  return counts;
}

/** The last nucleotides of each record of a FASTA, by the first word of its header. */
export async function readEnds(path: string): Promise<Map<string, string>> {
  const ends = new Map<string, string>();
  let name: string | undefined;
  let end = '';
  const finishRecord = (): void => {
    if (name !== undefined && end !== '') ends.set(detach(name), detach(end));
  };
  for await (const lines of readLines(path)) {
    for (const line of lines) {
      const text = line.trim();
      if (text.startsWith('>')) {
        finishRecord();
        [name, end] = [text.slice(1).trim().split(/\s/)[0], ''];
      } else if (name === undefined && text !== '') {
        throw badFile(path, 'this is not FASTA', 'Give a FASTA of transcripts as --reference.');
      } else end = (end + text).slice(-END_LENGTH);
    }
  }
  finishRecord();
  return ends;
}
