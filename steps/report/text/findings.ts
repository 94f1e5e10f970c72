import type { Comparison } from '../../lib/exchange/results/analysis.ts';
import { RESIDUES } from '../../lib/exchange/results/labels.ts';
import { counted, grouped, percent } from '../../lib/wording.ts';
import type { Story } from '../page/data.ts';
import type { Evidence } from './evidence.ts';
import { baseName, listed, share, sum } from '../page/words.ts';

const MOST_LEADERS = 10;

function differ(count: number): string {
  if (count === 0) return 'no transcript differs significantly';
  return `${counted(count, 'transcript')} ${count === 1 ? 'differs' : 'differ'}`;
}

export function headline({ findings, samples }: Evidence): string {
  const tested = findings.comparisons.filter((comparison) => comparison.tested > 0);
  const [first] = tested;
  if (first) {
    const ids = new Set(tested.flatMap(({ differing }) => differing.map(({ id }) => id)));
    const others = tested.length === 1 ? first.condition2 : 'another condition';
    const subject = differ(ids.size).replace(/^no/, 'No');
    return `${subject} in tail composition between ${first.condition1} and ${others}`;
  }
  const tails = sum(samples, ({ reads }) => reads);
  const decorated = sum(samples, (sample) => sample.decorated);
  if (tails === 0) return 'No tail could be analysed';
  if (decorated === 0) return `No C, G or U was found in ${counted(tails, 'poly(A) tail')}`;
  return `${share(decorated, tails)} of ${counted(tails, 'poly(A) tail')} hold a C, G or U`;
}

function describeTails({ samples }: Evidence): string {
  const reads = sum(samples, ({ qc }) => qc.reads);
  const tails = sum(samples, (sample) => sample.reads);
  const decorated = sum(samples, (sample) => sample.decorated);
  if (tails === 0) return `Of ${counted(reads, 'read')}, none could be analysed. “Reads” says why.`;
  const analysed = `Of ${counted(reads, 'read')}, ${grouped(tails)} had a tail that could be analysed.`;
  if (decorated === 0) return `${analysed} None of them holds a residue other than A.`;
  const residues = RESIDUES.map(
    (base) => `${grouped(sum(samples, (sample) => sample.residues[base]))}\u00a0${base}`,
  );
  const verb = decorated === 1 ? 'is decorated: it holds' : 'are decorated: they hold';
  return (
    `${analysed} Of these, ${grouped(decorated)} (${share(decorated, tails)}) ${verb} ` +
    `at least one residue other than A. In all there are ${listed(residues)}.`
  );
}

function describeComposition(comparison: Comparison, alpha: number): string {
  const { condition1, condition2, tested, differing, test, pooledDiffering } = comparison;
  const against = `${condition2} against ${condition1}`;
  if (tested === 0) return `For ${against}, no transcript had enough reads to test its residues.`;
  const how = test === 'replicates' ? 'across replicates' : 'on pooled reads';
  const sentences = [
    `In ${against}, ${differ(differing.length)}, of ${grouped(tested)} tested ${how} ` +
      `(adjusted p\u00a0<\u00a0${alpha}).`,
  ];
  const [best] = differing;
  if (best) {
    const { base, rate1, rate2 } = best.bases[0]!;
    sentences.push(
      `${differing.length === 1 ? 'It' : 'The clearest'} is ${best.symbol}: ` +
        `${percent(rate2, 1)} of its tails hold a ${baseName(base)} in ${condition2}, ` +
        `and ${percent(rate1, 1)} in ${condition1}.`,
    );
  }
  if (test === 'replicates' && pooledDiffering !== differing.length) {
    sentences.push(
      `Pooling the reads, which ignores replicates, would give ${grouped(pooledDiffering)}.`,
    );
  }
  return sentences.join(' ');
}

function describeLengths({ condition1, condition2, tailLength }: Comparison): string {
  const { tested, shifted } = tailLength;
  if (tested === 0) return '';
  if (shifted.length === 0) return 'Tail length differs significantly in no transcript.';
  // That test pools reads, so a shift that every replicate shows is the one to name.
  const agreed = shifted.filter(({ replicatesAgree }) => replicatesAgree);
  const { symbol, median1, median2 } = agreed[0] ?? shifted[0]!;
  const hasReplicates = shifted.some(({ replicatesAgree }) => replicatesAgree !== undefined);
  const agreement = hasReplicates
    ? ` (${grouped(agreed.length)} with all replicates agreeing)`
    : '';
  return (
    `On pooled reads, tail length differs in ${counted(shifted.length, 'transcript')}${agreement}. ` +
    `The median tail of ${symbol} is ${grouped(median2)}\u00a0nt in ${condition2}, ` +
    `and ${grouped(median1)}\u00a0nt in ${condition1}.`
  );
}

export function paragraphs(evidence: Evidence): string[] {
  const { comparisons, alpha } = evidence.findings;
  return [
    describeTails(evidence),
    ...comparisons.flatMap((each) => [describeComposition(each, alpha), describeLengths(each)]),
  ].filter(Boolean);
}

export function leaders({ findings }: Evidence): Story['leaders'] {
  const hits = findings.comparisons.flatMap(({ differing }, comparison) =>
    differing.slice(0, MOST_LEADERS).map(({ id, symbol, bases: [best] }) => {
      return { id, symbol, comparison, base: best!.base, padj: best!.padj };
    }),
  );
  return hits
    .sort((a, b) => a.padj - b.padj)
    .filter((hit, index) => hits.findIndex(({ id }) => id === hit.id) === index)
    .slice(0, MOST_LEADERS);
}
