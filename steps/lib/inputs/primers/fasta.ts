import { badFile, type InputError } from '../../errors.ts';
import { readText } from '../../files/text.ts';
import { isPrimerLetter } from '../../primers/bases.ts';

const MAX_FILE_LENGTH = 1024 * 1024;
export const MAX_PRIMER_LENGTH = 500;
const FORM = 'Give a FASTA file with the records >SSP and >VNP.';

/** Primers by name, in upper case. Spaces between bases, as on an order form, are dropped. */
export function parsePrimerFasta(path: string, text: string): Map<string, string> {
  const primers = new Map<string, string>();
  let name: string | undefined;
  for (const [index, rawLine] of text.split(/\r\n?|\n/).entries()) {
    const fault = (cause: string, remedy: string): InputError =>
      badFile(path, `line ${index + 1} ${cause}`, remedy);
    const line = rawLine.trim().toUpperCase();
    if (line === '' || line.startsWith(';') || line.startsWith('#')) continue;
    if (line.startsWith('>')) {
      name = line.slice(1).trim().split(/\s/)[0]!;
      if (name === '') throw fault('names no primer', FORM);
      if (primers.has(name)) throw fault(`names ${name} a second time`, 'Keep one.');
      primers.set(name, '');
      continue;
    }
    if (name === undefined) throw fault('comes before any >name line', FORM);
    const bases = line.replace(/\s/g, '').replaceAll('U', 'T');
    const stranger = [...bases].find((letter) => !isPrimerLetter(letter));
    if (stranger !== undefined) {
      const remedy = "Write IUPAC letters alone, without 5', 3' or modifications.";
      throw fault(`holds ${JSON.stringify(stranger)}, which is not a base`, remedy);
    }
    primers.set(name, primers.get(name) + bases);
    if (primers.get(name)!.length > MAX_PRIMER_LENGTH) {
      throw fault(`makes ${name} longer than ${MAX_PRIMER_LENGTH} nt`, 'Give primers alone.');
    }
  }
  if (primers.size === 0) throw badFile(path, 'it holds no primer', FORM);
  return primers;
}

export async function readPrimerFasta(path: string): Promise<Map<string, string>> {
  return parsePrimerFasta(path, await readText(path, MAX_FILE_LENGTH));
}
