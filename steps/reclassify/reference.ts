// Works a whitelist out from transcript sequences.
import { parseContig } from '../lib/formats/transcript-ids.ts';
import { badFile } from '../lib/errors.ts';
import { detach, readLines } from '../lib/files/text.ts';

const END_LENGTH = 20;
/** Over 80% of the last 20 nucleotides. */
const MIN_ADENOSINES = 17;
/** Twice the longest known transcripts, which are some 350 kb. */
const MAX_TRANSCRIPT_LENGTH = 700_000;

/** The transcripts that end in an A-rich stretch. Undefined if the FASTA is a genome. */
export async function aRichTranscripts(path: string): Promise<string[] | undefined> {
  const ids: string[] = [];
  let header: string | undefined;
  let ending = '';
  let length = 0;
  const finishRecord = (): void => {
    if (header === undefined || ending.replace(/[^Aa]/g, '').length < MIN_ADENOSINES) return;
    ids.push(parseContig(detach(header.slice(1).trim().split(/\s/)[0]!)).id);
  };

  for await (const lines of readLines(path)) {
    for (const line of lines) {
      const text = line.trim();
      if (text.startsWith('>')) {
        finishRecord();
        [header, ending, length] = [text, '', 0];
      } else if (header === undefined && text !== '') {
        throw badFile(
          path,
          'this is not FASTA',
          'Give a FASTA as --reference, or add --whitelist.',
        );
      } else {
        if ((length += text.length) > MAX_TRANSCRIPT_LENGTH) return undefined;
        ending = (text.length < END_LENGTH ? ending + text : text).slice(-END_LENGTH);
      }
    }
  }
  finishRecord();
  return ids;
}
