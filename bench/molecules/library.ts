// Amplified libraries with known molecules, made without the code that groups them.
import { UMI_PATTERN } from '../../steps/lib/primers/kits.ts';
import type { Random } from '../../steps/lib/stats/random.ts';
import { normal, poisson } from '../analysis/draws.ts';

export interface Amplification {
  /** The mean number of reads of a molecule that is read at all. */
  copies: number;
  /** The standard deviation of the log of a molecule's amplification. */
  spread?: number;
  /** For each base of the UMI. */
  errors?: number;
  /** By default, substitutions, insertions and deletions are equally common. */
  onlySubstitutions?: boolean;
  /** N is any base, and V any but T. */
  pattern?: string;
}

const pick = (letters: string, random: Random): string =>
  letters[Math.floor(random() * letters.length)]!;

function misread(umi: string, library: Amplification, random: Random): string {
  const { errors = 0.03, onlySubstitutions } = library;
  let read = '';
  for (const base of umi) {
    const kind = random() >= errors ? 'none' : onlySubstitutions ? 's' : pick('sid', random);
    if (kind === 'none') read += base;
    else if (kind === 's') read += pick('ACGT'.replace(base, ''), random);
    else if (kind === 'i') read += base + pick('ACGT', random);
  }
  return read;
}

/** The UMI of one new molecule, as each of its reads has it. */
export function readsOfMolecule(library: Amplification, random: Random): string[] {
  const { copies, spread = 1, pattern = UMI_PATTERN } = library;
  const umi = pattern.replace(/[NV]/g, (letter) => pick(letter === 'N' ? 'ACGT' : 'ACG', random));
  const gain = Math.exp(spread * normal(random) - spread ** 2 / 2);
  return Array.from({ length: 1 + poisson((copies - 1) * gain, random) }, () =>
    misread(umi, library, random),
  );
}

export function shuffle<Item>(items: Item[], random: Random): Item[] {
  for (let at = items.length - 1; at > 0; at--) {
    const other = Math.floor(random() * (at + 1));
    [items[at], items[other]] = [items[other]!, items[at]!];
  }
  return items;
}
