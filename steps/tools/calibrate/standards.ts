// Which reads have which known tail.
import { spellOut, type Fault } from '../../lib/design/notation.ts';
import { manyProblems } from '../../lib/errors.ts';
import type { Residue } from '../../lib/exchange/results/labels.ts';
import { counted } from '../../lib/wording.ts';

/** A row as it was written. An empty sample or contig stands for any. */
export interface StandardRow {
  place: string;
  sample: string;
  contig: string;
  tail: string;
}

export interface Standard extends StandardRow {
  /** None for pure A. */
  residues: Residue[];
}

/** Four foreign bases close together. */
const LINKER = /(?:[CGU]A{0,3}){3}[CGU]/;

function residuesOf(tail: string): Residue[] | Fault {
  const parts = spellOut(tail);
  if ('fault' in parts) return parts;
  const bases = parts.join('');
  if (bases.includes('N')) return { fault: 'holds N, which is not known. Name the base.' };
  if (LINKER.test(bases)) {
    return {
      fault: 'has a linker, not single residues. Give it as tail_design, and write A here.',
    };
  }
  return [...bases.replaceAll('A', '')] as Residue[];
}

const keyOf = (sample: string, contig: string): string => `${sample}\t${contig}`;

export class Standards {
  readonly all: Standard[];
  readonly #byKey = new Map<string, Standard>();

  /** Throws with every fault of the rows. `samples` are the names in the sample sheet. */
  constructor(path: string, rows: StandardRow[], samples: string[]) {
    const problems = rows.flatMap((row) => {
      const fault = this.#add(row, samples);
      return fault ? [`${row.place}: ${fault}`] : [];
    });
    if (rows.length === 0)
      problems.push('No row has a known_tail. Write one, such as A60 or A30-G-A30.');
    if (problems.length > 0) {
      throw manyProblems(
        `The standards in ${path} have ${counted(problems.length, 'problem')}:`,
        problems,
      );
    }
    this.all = [...this.#byKey.values()];
  }

  #add(row: StandardRow, samples: string[]): string | undefined {
    const { sample, contig, tail } = row;
    if (sample && !samples.includes(sample)) {
      return `there is no sample "${sample}". The samples are: ${samples.join(', ')}.`;
    }
    const residues = residuesOf(tail);
    if ('fault' in residues) return `known_tail "${tail}" ${residues.fault}`;
    const earlier = this.#byKey.get(keyOf(sample, contig));
    if (!earlier) this.#byKey.set(keyOf(sample, contig), { ...row, residues });
    return earlier && earlier.residues.join() !== residues.join()
      ? `the same reads have the tail ${earlier.tail} in ${earlier.place}. Tell them apart by sample or contig.`
      : undefined;
  }

  /** The most specific row holds, and a contig is more specific than a sample. */
  of(sample: string, contig: string): Standard | undefined {
    const keys = [keyOf(sample, contig), keyOf('', contig), keyOf(sample, ''), keyOf('', '')];
    return this.#byKey.get(keys.find((key) => this.#byKey.has(key)) ?? '');
  }

  covers(sample: string): boolean {
    return this.all.some((standard) => [sample, ''].includes(standard.sample));
  }
}
