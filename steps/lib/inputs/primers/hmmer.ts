// Reads the text files that HMMER 3's hmmbuild writes, with any number of DNA profiles.
import { badFile, type InputError } from '../../errors.ts';
import { readText } from '../../files/text.ts';
import { usualWindow } from '../../primers/error-model.ts';
import type { Model, Moves, Profile, ProfileNode } from '../../primers/profile.ts';
import { MAX_PRIMER_LENGTH } from './fasta.ts';

const REBUILD = 'Give the .hmm file that hmmbuild --dna wrote.';
/** The file rounds its logarithms to five places. */
const SUM_TOLERANCE = 0.01;
/** What the search has memory for. */
const MAX_NODES_IN_ALL = 50_000;

class Lines {
  readonly #path: string;
  readonly #lines: string[];
  #taken = 0;

  constructor(path: string, text: string) {
    this.#path = path;
    this.#lines = text.trimEnd().split(/\r\n?|\n/);
  }

  get isDone(): boolean {
    return this.#taken >= this.#lines.length;
  }

  /** The words of the next line that has any. */
  take(): string[] {
    while (!this.isDone) {
      const line = this.#lines[this.#taken++]!.trim();
      if (line !== '') return line.split(/\s+/);
    }
    throw badFile(this.#path, 'the file ends in the middle of a profile', 'Copy it again.');
  }

  fault(cause: string, remedy = REBUILD): InputError {
    return badFile(this.#path, `line ${this.#taken}: ${cause}`, remedy);
  }
}

/** The file holds negative logarithms, and * for zero. Each group of `sizes` sums to one. */
function probabilities(lines: Lines, words: string[], sizes: number[]): number[] {
  const values = words.map((word) => (word === '*' ? 0 : Math.exp(-Number(word))));
  let used = 0;
  const sums = sizes.map((size) => values.slice(used, (used += size)).reduce((a, b) => a + b, 0));
  if (values.length === used && sums.every((sum) => Math.abs(sum - 1) < SUM_TOLERANCE)) {
    return values;
  }
  throw lines.fault(`expected ${used} scores that stand for probabilities`);
}

function takeMoves(lines: Lines): Moves {
  const values = probabilities(lines, lines.take(), [3, 2, 2]);
  const names = ['mm', 'mi', 'md', 'im', 'ii', 'dm', 'dd'];
  return Object.fromEntries(names.map((name, index) => [name, values[index]])) as Moves;
}

function takeHeader(lines: Lines): Omit<Profile, 'start' | 'nodes'> & { length: number } {
  const [format] = lines.take();
  if (format!.startsWith('>')) throw lines.fault('this is FASTA', 'Give sequences with -b.');
  if (format!.startsWith('HMMER2')) {
    throw lines.fault('this is the format of HMMER 2', 'Build the profiles again with HMMER 3.');
  }
  if (!format!.startsWith('HMMER3/')) throw lines.fault('a profile must begin with HMMER3/');

  const fields = new Map<string, string[]>();
  for (let words = lines.take(); words[0] !== 'HMM'; words = lines.take()) {
    const keyLength = words[0] === 'STATS' ? 3 : 1;
    fields.set(words.slice(0, keyLength).join(' '), words.slice(keyLength));
  }
  const field = (key: string): string[] => {
    if (!fields.get(key)?.length) throw lines.fault(`the profile has no ${key} line`);
    return fields.get(key)!;
  };
  const name = field('NAME')[0]!;
  if (!/^[DR]NA$/i.test(field('ALPH')[0]!)) throw lines.fault(`${name} is not a profile of DNA`);
  const length = Number(field('LENG')[0]);
  const window = Number(fields.get('MAXL')?.[0] ?? usualWindow(length));
  const [tau = NaN, lambda = NaN] = field('STATS LOCAL FORWARD').map(Number);
  const areCounts = [length, window].every((value) => Number.isInteger(value) && value > 0);
  if (!areCounts || !Number.isFinite(tau + lambda) || lambda <= 0) {
    throw lines.fault(`${name} has a LENG, MAXL or STATS line without proper numbers`);
  }
  if (length > MAX_PRIMER_LENGTH) {
    throw lines.fault(`${name} is longer than ${MAX_PRIMER_LENGTH} nt`, 'Give primers alone.');
  }
  return { name, length, window, tau, lambda };
}

function takeProfile(lines: Lines): Profile {
  const { length, ...header } = takeHeader(lines);
  // The moves' headings, the mean composition and inserted bases: HMMER scores with none of these.
  lines.take();
  if (lines.take()[0] === 'COMPO') lines.take();
  const start = takeMoves(lines);
  const nodes = Array.from({ length }, (_, index): ProfileNode => {
    const [number, ...words] = lines.take();
    if (Number(number) !== index + 1)
      throw lines.fault(`expected position ${index + 1} of ${length}`);
    const bases = probabilities(lines, words.slice(0, 4), [4]);
    probabilities(lines, lines.take(), [4]);
    return { bases, moves: takeMoves(lines) };
  });
  if (lines.take()[0] !== '//') throw lines.fault(`expected // after position ${length}`);
  return { ...header, start, nodes };
}

export function checkRoomFor(path: string, models: Model[]): void {
  if (models.reduce((sum, { nodes }) => sum + nodes.length, 0) <= MAX_NODES_IN_ALL) return;
  throw badFile(path, `its profiles exceed ${MAX_NODES_IN_ALL} nt in all`, 'Give fewer primers.');
}

export function parseHmmer(path: string, text: string): Profile[] {
  if (text.trim() === '') throw badFile(path, 'it holds no profile', REBUILD);
  const lines = new Lines(path, text);
  const profiles = new Map<string, Profile>();
  while (!lines.isDone) {
    const profile = takeProfile(lines);
    const key = profile.name.toUpperCase();
    if (profiles.has(key)) {
      throw lines.fault(`a second profile is named ${profile.name}`, 'Name each with hmmbuild -n.');
    }
    profiles.set(key, profile);
  }
  checkRoomFor(path, [...profiles.values()]);
  return [...profiles.values()];
}

export async function readHmmer(path: string): Promise<Profile[]> {
  if (/\.h3[fimp]$/.test(path)) throw badFile(path, 'this is an index made by hmmpress', REBUILD);
  return parseHmmer(path, await readText(path));
}
