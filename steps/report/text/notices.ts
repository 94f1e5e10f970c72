// What a reader must know before trusting the findings.
import { counted, grouped } from '../../lib/wording.ts';
import { copiesOf, hasComposition, tailsOf } from '../page/composition.ts';
import type { Notice, SampleSummary } from '../page/data.ts';
import { withoutComposition } from './lengths-only.ts';
import { modelsOf } from './methods.ts';
import type { Evidence } from './evidence.ts';
import { listed, share, sum } from '../page/words.ts';

const MANY_WITHOUT_SIGNAL = 0.05;
const MANY_RECLASSIFIED = 0.25;
const MANY_NOT_ANALYSED = 0.5;
/** A background of this share of the experiment's rate could explain much of it. */
const HIGH_BACKGROUND = 0.5;

/** The stages' words for two warnings that have notices of their own here. */
const SAID_ALREADY = /cDNA calls are exploratory|lacks replicates/;

function warning(title: string, text: string): Notice[] {
  return [{ level: 'warning', title, text }];
}

function note(title: string, text: string): Notice[] {
  return [{ level: 'note', title, text }];
}

/** The samples where a count is above a share of the reads, each with its share. */
function samplesAbove(
  samples: SampleSummary[],
  limit: number,
  count: (sample: SampleSummary) => number,
): string {
  const above = samples.filter((sample) => count(sample) > limit * sample.qc.reads);
  return listed(above.map((sample) => `${sample.name} (${share(count(sample), sample.qc.reads)})`));
}

function exploratory({ samples }: Evidence): Notice[] {
  const names = samples.filter(({ qc }) => qc.exploratory).map(({ name }) => name);
  if (names.length === 0) return [];
  return warning(
    'These cDNA calls are exploratory.',
    `The model that read ${listed(names)} has never seen DNA signal. Confirm them by other means.`,
  );
}

function withoutSignal({ samples }: Evidence): Notice[] {
  const where = samplesAbove(samples, MANY_WITHOUT_SIGNAL, ({ qc }) => qc.comments.NSG ?? 0);
  if (!where) return [];
  return warning(
    'Many reads have no signal.',
    `They are left out of every rate in ${where}. Check that all signal files were given.`,
  );
}

function notAnalysed({ samples }: Evidence): Notice[] {
  const where = samplesAbove(
    samples,
    MANY_NOT_ANALYSED,
    (sample) => sample.qc.reads - tailsOf(sample) - copiesOf(sample),
  );
  if (!where) return [];
  return warning('Most reads were not analysed', `in ${where}. “Reads” gives the reasons.`);
}

function replicates({ findings }: Evidence): Notice[] {
  if (findings.comparisons.length === 0) {
    return note('Nothing was compared.', findings.whyNoTest ?? '');
  }
  const pooled = findings.comparisons.filter(
    ({ test, tailLength }) => test === 'fisher' && tailLength.table !== 'lengths',
  );
  const names = (some: typeof pooled): string =>
    listed(some.map(({ condition1, condition2 }) => `${condition2} against ${condition1}`));
  const local = pooled.filter(({ table }) => table === 'localFdr');
  const rest = pooled.filter(({ table }) => table !== 'localFdr');
  const [noun, why] = [findings.level ?? 'transcript', rest[0]?.whyNoLocalFdr];
  const sentences = [
    local.length > 0 &&
      `In ${names(local)}, each ${noun}’s residues are judged against the spread of all ${noun}s. ` +
        'That assumes that most do not change, and lengths are still tested on pooled reads, so the lists are exploratory.',
    rest.length > 0 &&
      `The test of ${names(rest)} pools reads, since a condition has only one sample. It cannot ` +
        'tell an effect from the usual variation between samples, or more residues from longer ' +
        'tails, so its lists are exploratory.',
    why && `A local FDR, which judges ${noun}s against each other, is not given: ${why}.`,
  ].filter(Boolean);
  return sentences.length > 0 ? warning('No replicates.', sentences.join(' ')) : [];
}

function reclassified({ findings: { reclassification } }: Evidence): Notice[] {
  if (!reclassification) {
    const text = 'An A-rich 3′ UTR can be taken for tail, and give false calls next to the body.';
    return note('Calls were not reclassified.', text);
  }
  const { calls, removedCalls, readsMadeBlank } = reclassification;
  if (calls === 0) return [];
  if (removedCalls === 0)
    return note('Reclassification removed nothing', `from ${counted(calls, 'call')}.`);
  return (removedCalls > MANY_RECLASSIFIED * calls ? warning : note)(
    `Reclassification removed ${share(removedCalls, calls)} of the calls`,
    `(${grouped(removedCalls)} of ${grouped(calls)}), which left ${counted(readsMadeBlank, 'read')} ` +
      'blank. It drops calls that pile up next to the transcript body, where an A-rich 3′ UTR can ' +
      'be taken for tail. The rule is blunt, and takes some true residues too.',
  );
}

function background({ findings: { control }, samples }: Evidence): Notice[] {
  if (!control) {
    const text = 'Without a pure-A control (--control), the share of false calls is not known.';
    return note('No background was measured.', text);
  }
  const otherReads = sum(samples, ({ reads }) => reads) - control.reads;
  const otherDecorated = sum(samples, ({ decorated }) => decorated) - control.decorated;
  const isHigh =
    control.decorated / control.reads > (HIGH_BACKGROUND * otherDecorated) / otherReads;
  const others = otherReads > 0 ? `, against ${share(otherDecorated, otherReads)} of the rest` : '';
  return (isHigh ? warning : note)(
    `The background is ${share(control.decorated, control.reads)}.`,
    `That many tails of the pure-A control ${control.name} were called decorated ` +
      `(${grouped(control.decorated)} of ${grouped(control.reads)})${others}. ` +
      'It is not subtracted, so rates near it may be false calls alone.',
  );
}

function model(evidence: Evidence): Notice[] {
  const names = modelsOf(evidence).map(({ name }) => name);
  const imported = evidence.samples.filter(
    ({ qc }) => qc.source === 'tables' && hasComposition(qc),
  );
  const fromTables = `The calls of ${listed(imported.map(({ name }) => name))} came from finished tables.`;
  if (names.length === 0) return note('The model is not known.', fromTables);
  const sentences = [
    names.includes('builtin')
      ? 'The built-in model learned from simulated signal. Before you publish, compare with ' +
        'the published model (--model ninetails).'
      : 'Every call is a prediction from the signal.',
    ...(evidence.samples.some(({ qc }) => qc.route === 'pore' && qc.library === 'cdna')
      ? ['On cDNA, the pore caller has been tested with simulated residues only.']
      : []),
    ...(imported.length > 0 ? [fromTables] : []),
  ];
  return note(`Model: ${listed(names)}.`, sentences.join(' '));
}

/** The stages' own warnings. One that several samples share is given once. */
function logged({ findings, samples }: Evidence): Notice[] {
  const isNew = (text: string): boolean => !SAID_ALREADY.test(text);
  const samplesOf = new Map<string, string[]>();
  for (const { name, qc } of samples) {
    for (const text of qc.warnings.filter(isNew)) {
      samplesOf.set(text, [...(samplesOf.get(text) ?? []), name]);
    }
  }
  return [
    ...findings.warnings.filter(isNew).flatMap((text) => warning('', text)),
    ...[...samplesOf].flatMap(([text, names]) => warning(`${listed(names)}:`, text)),
  ];
}

export function notices(evidence: Evidence): Notice[] {
  const aboutCalls = evidence.samples.some(hasComposition) ? [reclassified, background, model] : [];
  const checks = [
    withoutComposition,
    exploratory,
    withoutSignal,
    notAnalysed,
    replicates,
    ...aboutCalls,
    logged,
  ];
  return checks.flatMap((check) => check(evidence));
}
