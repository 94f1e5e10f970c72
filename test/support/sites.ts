// Reads on a small genome, whose poly(A) sites are known.
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { fileOf } from './analysis.ts';
import { DNA_HEADER, molecule, recordFor } from './molecules.ts';
import { run } from './report-runs.ts';
import { bamOf, pod5Of } from './sample.ts';
import { testId } from './signal.ts';

const exon = (start: number, end: number, strand: string, id: string, name: string) =>
  `chr1\tx\texon\t${start}\t${end}\t.\t${strand}\t.\tgene_id "${id}"; transcript_id "${id}1"; gene_name "${name}";\n`;

export const GENES = exon(1, 900, '+', 'plus', 'Plus') + exon(2001, 2900, '-', 'minus', 'Minus');

/** Each gene has two poly(A) and two poly(T) reads with other 5' ends, and one read of MAPQ 0. */
export async function cdnaOnGenome() {
  const random = seededRandom('cdna sites');
  const made = Array.from({ length: 10 }, (_, at) => {
    const [isPlus, isPolyA, length] = [at < 5, at % 2 === 0, 100 + 40 * at];
    const one = molecule(random, testId('sites', at), 'A60', isPolyA ? 'polyA' : 'polyT');
    const [start, end] = one.range();
    const record = recordFor(one, [[]], {
      tags: [
        ['pt', 'i', 60],
        // Dorado's anchor lies at the primer, which follows poly(A) and precedes poly(T).
        ['pa', 'Bi', [isPolyA ? end : start, start, end, -1, -1]],
        ['TS', 'A', isPolyA ? '+' : '-'],
      ],
      contig: 'chr1',
      flag: isPlus === isPolyA ? 0 : 16,
      position: isPlus ? 900 - length : 2000,
      cigar: `${length}M`,
      sequence: 'ACGT'.repeat(length / 4),
      mapq: at % 5 === 4 ? 0 : 60,
    });
    return { read: one.read, record };
  });
  const bam = bamOf(
    made.map(({ record }) => record),
    [...DNA_HEADER, '@SQ\tSN:chr1\tLN:2000000'],
  );
  const pod5 = await pod5Of(made.map(({ read }) => read));
  return [
    '--reads',
    bam,
    '--pod5',
    pod5,
    '--sample',
    's',
    '--annotation',
    fileOf(GENES, 'genes.gtf'),
  ];
}

export const runCdnaOnGenome = async (...args: string[]) =>
  run([...(await cdnaOnGenome()), ...args]);
