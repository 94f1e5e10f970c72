// Do replicates agree? The samples' principal components, and what sets the samples apart.
import type { Findings } from '../../lib/exchange/results/analysis.ts';
import { levelOf } from '../../lib/exchange/results/level.ts';
import {
  principalComponents,
  squaredDistance,
  unexplained,
  type Component,
} from '../../lib/stats/projection.ts';
import { sum } from '../../lib/stats/vectors.ts';
import { counted } from '../../lib/wording.ts';
import { hasComposition, NOT_MEASURED } from '../page/composition.ts';
import type { Batch, Panel, Reading, SampleMap, Subject } from '../page/trust-data.ts';
import { listed } from '../page/words.ts';
import { notShown, sentences, wholePercent } from './panel.ts';
import { featuresOf, FEWEST_READS, type Cell } from './sample-features.ts';

const FEWEST_SAMPLES = 3;
/** With fewer, chance alone puts a sample anywhere. */
const FEWEST_TO_JUDGE = 10;
/** A ratio of squared distances or of mean squares counts from this on, or from what chance gives. */
const CLEAR = 1.3;
const clearRatio = (features: number): number => Math.max(CLEAR, Math.exp(6 / Math.sqrt(features)));
/** A sample is far out if its squared distances are this many times those among the others. */
const FAR = 3;

/** All lists are of the samples that are drawn. */
interface Layout {
  components: Component[];
  names: string[];
  groups: string[];
  batches: Batch[];
  clear: number;
}

function meanDistance({ components }: Layout, sample: number, others: number[]): number {
  return sum(others.map((other) => squaredDistance(components, sample, other))) / others.length;
}

/** A sample is near its own pair or batch whatever its group, so it is held to the other batches. */
function membersFor({ groups, batches }: Layout, sample: number, group: string): number[] {
  const members = [...groups.keys()].filter((at) => at !== sample && groups[at] === group);
  const batch = batches.find(({ isInDesign }) => isInDesign) ?? batches[0];
  const apart = members.filter((at) => batch?.values[at] !== batch?.values[sample]);
  return apart.length > 0 ? apart : members;
}

/** Samples that lie clearly nearer to another group than to their replicates. */
function strays(layout: Layout): string[] {
  const { groups, names, clear } = layout;
  const found = groups.flatMap((own, sample) => {
    const [nearest] = [...new Set(groups)]
      .filter((group) => group !== own)
      .map((group) => meanDistance(layout, sample, membersFor(layout, sample, group)))
      .sort((a, b) => a - b);
    const ratio = meanDistance(layout, sample, membersFor(layout, sample, own)) / nearest!;
    return ratio > clear ? [{ name: names[sample]!, ratio }] : [];
  });
  return found.sort((a, b) => b.ratio - a.ratio).map(({ name }) => name);
}

/** Samples whose nearest replicate is far, by the measure of all other pairs of replicates. */
function farOut({ components, groups, names, clear }: Layout): string[] {
  const pairs = groups.flatMap((group, a) =>
    groups.flatMap((other, b) =>
      b > a && other === group ? [{ a, b, distance: squaredDistance(components, a, b) }] : [],
    ),
  );
  return names.filter((_, sample) => {
    const own = pairs.filter(({ a, b }) => a === sample || b === sample);
    const rest = pairs.filter(({ a, b }) => a !== sample && b !== sample);
    const usual = sum(rest.map(({ distance }) => distance)) / rest.length;
    return own.length > 0 && own.every(({ distance }) => distance > Math.max(FAR, clear) * usual);
  });
}

/** What one more labelling explains, and whether that is clearly more than any would by chance. */
function gain(
  { components, clear }: Layout,
  known: string[][],
  labels: string[],
): { share: number; chance: number; isClear: boolean } {
  const [before, after] = [
    unexplained(components, known),
    unexplained(components, [...known, labels]),
  ];
  const [share, df] = [before.share - after.share, before.df - after.df];
  const isClear = df > 0 && after.df > 0 && share / df > (clear * after.share) / after.df;
  return { share, chance: (before.share * df) / before.df, isClear };
}

function describeBatch(layout: Layout, batch: Batch): { text: string; doubt?: string } {
  const { name, values, isInDesign } = batch;
  const adjusted = layout.batches.filter((one) => one.isInDesign && !isInDesign);
  const known = [layout.groups, ...adjusted.map((one) => one.values)];
  const { share, chance, isClear } = gain(layout, known, values);
  if (!(chance > 0) || (!isClear && batch !== layout.batches[0])) return { text: '' };
  const part = `The ${name} accounts for ${wholePercent(share)} beyond the groups`;
  if (!isClear) return { text: `${part}, which is not clearly more than chance.` };
  if (isInDesign) return { text: `${part}, and the design allows for it.` };
  return {
    text: `${part}, and is not in the design: consider adding it to --design.`,
    doubt: `Samples also differ by ${name}`,
  };
}

function judge(layout: Layout): Reading {
  const { groups, batches } = layout;
  const count = new Set(groups).size;
  if (count === groups.length) {
    const text = 'No group has two samples here, so the map shows only which samples are alike.';
    return { verdict: 'none', brief: 'There are no replicates', text };
  }
  const misplaced = strays(layout);
  const far = farOut(layout).filter((name) => !misplaced.includes(name));
  const { share, chance } = gain(layout, [], groups);
  const ofBatches = batches.map((batch) => describeBatch(layout, batch));
  const lie = (names: string[]): string => `${listed(names)} ${names.length > 1 ? 'lie' : 'lies'}`;
  const doubt = [
    misplaced.length > 0 && `${lie(misplaced)} nearer another group`,
    far.length > 0 && `${lie(far)} far out`,
    ...ofBatches.map((one) => one.doubt),
  ].find(Boolean);
  const text = sentences(
    count > 1 &&
      `The groups account for ${wholePercent(share)} of the differences between samples, where chance gives ${wholePercent(chance)}.`,
    ...ofBatches.map((one) => one.text),
    misplaced.length > 0 && `${lie(misplaced)} nearer to another group: check for swapped labels.`,
    far.length > 0 && `${lie(far)} far from the rest of the group: check depth and quality.`,
    misplaced.length + far.length === 0 && 'No sample strays from its replicates.',
    count > 1 &&
      !doubt &&
      share < CLEAR * chance &&
      'The groups overlap, as they do when little changes.',
  );
  if (doubt) return { verdict: 'caution', brief: doubt, text };
  return { verdict: 'good', brief: 'No sample strays from its group', text };
}

export function judgeReplicates(
  findings: Findings,
  table: Cell[][],
  batches: Batch[],
  subject: Subject,
): Panel<SampleMap> {
  const level = levelOf(findings);
  const all = findings.samples;
  const candidates = [...all.keys()].filter(
    (at) => subject === 'length' || hasComposition(all[at]!),
  );
  if (candidates.length === 0)
    return notShown(NOT_MEASURED, `${NOT_MEASURED}: it needs the raw signal.`);
  if (candidates.length < FEWEST_SAMPLES) {
    const which = candidates.length < all.length ? ' with signal' : '';
    return notShown(
      all.length < FEWEST_SAMPLES ? 'Too few samples to tell' : 'Too few samples with signal',
      `A map takes three samples, and this run has ${candidates.length === 1 ? 'one' : 'two'}${which}.`,
    );
  }
  const { samples, transcripts, features } = featuresOf(table, candidates, subject);
  const components = principalComponents(features);
  if (samples.length < FEWEST_SAMPLES || components.length === 0) {
    return notShown(
      'Too few reads to tell',
      `No ${level} has ${FEWEST_READS} reads in each of three samples and varies between them, so there is nothing to map.`,
    );
  }
  const pick = <Value>(values: Value[]): Value[] => samples.map((sample) => values[sample]!);
  const reading: Reading =
    features.length < FEWEST_TO_JUDGE
      ? {
          verdict: 'none',
          brief: `Too few ${level}s to tell`,
          text: 'That is too few to judge by.',
        }
      : judge({
          components,
          names: pick(all).map(({ name }) => name),
          groups: pick(all).map(({ group }) => group),
          batches: batches.map((batch) => ({ ...batch, values: pick(batch.values) })),
          clear: clearRatio(features.length),
        });
  const leftOut = candidates.filter((at) => !samples.includes(at)).map((at) => all[at]!.name);
  const [first, second] = components;
  const points = samples.map((sample, at) => {
    const [x, y] = [first, second].map((one) => Number((one?.scores[at] ?? 0).toFixed(3)));
    return { sample, x: x!, y: y! };
  });
  const text = sentences(
    `The map is drawn from ${counted(transcripts, level)}.`,
    reading.text,
    leftOut.length > 0 && `For want of reads of them, it leaves out ${listed(leftOut)}.`,
  );
  return { ...reading, text, data: { points, shares: [first!.share, second?.share ?? 0] } };
}
