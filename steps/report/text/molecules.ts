// The methods' words on counting molecules.
import { duplication } from '../../lib/exchange/results/molecules.ts';
import { grouped } from '../../lib/wording.ts';
import { sum } from '../page/words.ts';
import type { Evidence } from './evidence.ts';
import type { Sentence } from './test-methods.ts';

export function countingMolecules({ samples }: Evidence): Sentence[] {
  const summaries = samples.flatMap(({ molecules }) => molecules ?? []);
  if (summaries.length === 0) return [];
  const reads = sum(summaries, (one) => duplication(one)[1]);
  const molecules = sum(summaries, (one) => one.molecules);
  return [
    summaries.some(({ copies }) => copies) &&
      'Reads of one gene were grouped into molecules by their UMIs, allowing for sequencing errors, and reads without a UMI were left out.',
    summaries.some(({ duplex }) => duplex?.joined) &&
      'The two strands of a duplex were taken as one molecule.',
    `Each molecule was counted once (${grouped(molecules)} in ${grouped(reads)} reads), with the median tail length of its reads and the residues that most of them had; its first read broke a tie.`,
  ];
}
