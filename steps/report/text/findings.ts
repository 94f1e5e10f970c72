import type { Comparison } from '../../lib/exchange/results/analysis.ts';
import { RESIDUES } from '../../lib/exchange/results/labels.ts';
import { levelOf, type Level } from '../../lib/exchange/results/level.ts';
import {
  describeDrops,
  describeFeatures,
  describeGlobal,
  describeThreshold,
  times,
} from '../../lib/exchange/results/phrases.ts';
import { counted, grouped, percent } from '../../lib/wording.ts';
import { copiesOf, hasComposition, tailsOf } from '../page/composition.ts';
import type { Story } from '../page/data.ts';
import type { Evidence } from './evidence.ts';
import { describeLengthOnlyReads, describeUntested } from './lengths-only.ts';
import { baseName, capitalised, listed, share, sum } from '../page/words.ts';

const MOST_LEADERS = 10;

function differ(count: number, level: Level): string {
  if (count === 0) return `no ${level} differs significantly`;
  return `${counted(count, level)} ${count === 1 ? 'differs' : 'differ'}`;
}

/** Such as "more residues and longer tails"; "" if no change is shared by all transcripts. */
function globalWords({ global: { rate, length } = {} }: Comparison): string {
  const changes = [
    rate?.significant && `${rate.ratio > 1 ? 'more' : 'fewer'} residues`,
    length?.significant && `${length.ratio > 1 ? 'longer' : 'shorter'} tails`,
  ];
  return changes.filter(Boolean).join(' and ');
}

/** `found` lists a comparison's transcripts that differ in `subject`. */
function headlineOfTests(
  tested: Comparison[],
  level: Level,
  subject: string,
  found: (comparison: Comparison) => { id: string }[],
): string {
  const first = tested[0]!;
  const ids = new Set(tested.flatMap(found).map(({ id }) => id));
  const others = tested.length === 1 ? first.condition2 : 'another condition';
  const shared = tested
    .filter(globalWords)
    .map((one) => `${one.condition2} has ${globalWords(one)}`);
  if (shared.length > 0) {
    return `${listed(shared)} than ${first.condition1} throughout; beyond that, ${differ(ids.size, level)} in tail ${subject}`;
  }
  const caution = tested.some(({ exploratory }) => exploratory) ? 'Exploratory: ' : '';
  return capitalised(
    `${caution}${differ(ids.size, level)} in tail ${subject} between ${first.condition1} and ${others}`,
  );
}

export function headline({ findings, samples }: Evidence): string {
  const { comparisons } = findings;
  const level = levelOf(findings);
  const tested = comparisons.filter((comparison) => comparison.tested > 0);
  if (tested.length > 0)
    return headlineOfTests(tested, level, 'composition', (one) => one.differing);
  const inLength = comparisons.filter((one) => !hasComposition(one) && one.tailLength.tested > 0);
  if (inLength.length > 0)
    return headlineOfTests(inLength, level, 'length', (one) => one.tailLength.shifted);
  const tails = sum(samples, ({ reads }) => reads);
  const lengths = sum(samples, tailsOf);
  if (tails === 0 && lengths > 0) {
    return `The lengths of ${counted(lengths, 'poly(A) tail')}; their composition was not measured`;
  }
  const decorated = sum(samples, (sample) => sample.decorated);
  if (tails === 0) return 'No tail could be analysed';
  if (decorated === 0) return `No C, G or U was found in ${counted(tails, 'poly(A) tail')}`;
  return `${share(decorated, tails)} of ${counted(tails, 'poly(A) tail')} hold a C, G or U`;
}

function describeTails(evidence: Evidence): string {
  const samples = evidence.samples.filter(hasComposition);
  if (samples.length === 0) return '';
  const reads = sum(samples, ({ qc }) => qc.reads);
  const tails = sum(samples, (sample) => sample.reads);
  const decorated = sum(samples, (sample) => sample.decorated);
  if (tails === 0) return `Of ${counted(reads, 'read')}, none could be analysed. “Reads” says why.`;
  const copies = sum(samples, copiesOf);
  const origin = copies > 0 ? `, and they came from ${counted(tails, 'molecule')}` : '';
  const analysed = `Of ${counted(reads, 'read')}, ${grouped(tails + copies)} had a tail that could be analysed${origin}.`;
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

function describeDesigns({ samples }: Evidence): string[] {
  const designs = samples.flatMap(({ qc }) => qc.tailDesigns ?? []);
  return [...new Set(designs.map(({ name }) => name))].map((name) => {
    const own = designs.filter((design) => design.name === name);
    const [reads, intact] = [
      sum(own, (one) => one.reads),
      sum(own, (one) => one.structures.intact),
    ];
    if (reads === 0) return '';
    return `Of ${counted(reads, 'tail')} designed as ${name}, ${grouped(intact)} (${share(intact, reads)}) ${intact === 1 ? 'is' : 'are'} intact.`;
  });
}

function describeComposition(comparison: Comparison, threshold: string, level: Level): string {
  const { condition1, condition2, tested, differing, test, table, pooledDiffering } = comparison;
  const against = `${condition2} against ${condition1}`;
  if (!hasComposition(comparison)) return describeUntested(comparison);
  if (tested === 0) return `For ${against}, no ${level} had enough reads to test its residues.`;
  const given = table === 'rates' ? ', allowing for tail length' : '';
  const unreplicated =
    table === 'localFdr' ? 'by local FDR, allowing for tail length' : 'on pooled reads';
  const how = test === 'replicates' ? `across replicates${given}` : unreplicated;
  const sentences = [
    `In ${against}, ${differ(differing.length, level)}, of ${grouped(tested)} tested ${how} ` +
      `(${threshold}).`,
  ];
  const [best] = differing;
  if (best) {
    const { base, rate1, rate2, ratio } = best.bases[0]!;
    sentences.push(
      `${differing.length === 1 ? 'It' : 'The clearest'} is ${best.symbol}: ` +
        `${percent(rate2, 1)} of its tails hold a ${baseName(base)} in ${condition2}, ` +
        `and ${percent(rate1, 1)} in ${condition1}${ratio === undefined ? '' : ` (rate ratio ${times(ratio)})`}.`,
    );
  }
  if ((table ?? test) !== 'fisher' && pooledDiffering !== differing.length) {
    sentences.push(
      `Pooling the reads, which ignores replicates and tail length, would give ${grouped(pooledDiffering)}.`,
    );
  }
  return sentences.join(' ');
}

function describeLengths({ condition1, condition2, tailLength }: Comparison, level: Level): string {
  const { tested, shifted } = tailLength;
  if (tested === 0) return '';
  if (shifted.length === 0) return `Tail length differs significantly in no ${level}.`;
  const isPooled = tailLength.table !== 'lengths';
  // On pooled reads, a shift that every replicate shows is the one to name.
  const agreed = isPooled ? shifted.filter(({ replicatesAgree }) => replicatesAgree) : [];
  const { symbol, median1, median2 } = agreed[0] ?? shifted[0]!;
  const hasReplicates =
    isPooled && shifted.some(({ replicatesAgree }) => replicatesAgree !== undefined);
  const agreement = hasReplicates
    ? ` (${grouped(agreed.length)} with all replicates agreeing)`
    : '';
  return (
    `${isPooled ? 'On pooled reads' : 'Across replicates'}, tail length differs in ${counted(shifted.length, level)}${agreement}. ` +
    `The median tail of ${symbol} is ${grouped(median2)}\u00a0nt in ${condition2}, ` +
    `and ${grouped(median1)}\u00a0nt in ${condition1}.`
  );
}

export function paragraphs(evidence: Evidence): string[] {
  const { comparisons, control } = evidence.findings;
  const threshold = describeThreshold(evidence.findings, 'adjusted p').replace(
    ' < ',
    '\u00a0<\u00a0',
  );
  const level = levelOf(evidence.findings);
  return [
    ...comparisons.flatMap((each) => describeGlobal(each, level, control)),
    describeTails(evidence),
    ...describeDesigns(evidence),
    describeLengthOnlyReads(evidence),
    ...comparisons.flatMap((each) => [
      describeComposition(each, threshold, level),
      describeLengths(each, level),
    ]),
    ...describeDrops(evidence.findings, level),
    ...describeFeatures(evidence.findings),
  ].filter(Boolean);
}

export function leaders({ findings }: Evidence): Story['leaders'] {
  const hits = findings.comparisons.flatMap((own, comparison) => {
    const found = hasComposition(own)
      ? own.differing.map(({ id, symbol, bases: [best] }) => ({ id, symbol, ...best! }))
      : own.tailLength.shifted.map((shift) => ({ ...shift, base: 'all' as const }));
    return found
      .slice(0, MOST_LEADERS)
      .map(({ id, symbol, base, padj }) => ({ id, symbol, comparison, base, padj }));
  });
  return hits
    .sort((a, b) => a.padj - b.padj)
    .filter((hit, index) => hits.findIndex(({ id }) => id === hit.id) === index)
    .slice(0, MOST_LEADERS);
}
