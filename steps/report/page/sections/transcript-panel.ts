// One transcript: its rate in each replicate, its tail lengths and the positions of its residues.
import { RESIDUES } from '../../../lib/exchange/results/labels.ts';
import { groupHasComposition, hasComposition } from '../composition.ts';
import { COUNTED_BASES, TRANSCRIPT_POSITION_BINS, TRANSCRIPTS_IN_SHARD } from '../data.ts';
import type { Overview, TranscriptDetail } from '../data.ts';
import { histograms } from '../plots/distributions.ts';
import { positionBars } from '../plots/positions.ts';
import { ratePlot } from '../plots/rates.ts';
import { groupLook, groupSigns } from '../plots/signs.ts';
import { groupColor } from '../plots/theme.ts';
import { baseName, MISSING, pValue, ratio, total } from '../words.ts';
import { hasBlock, loadBlock } from '../ui/blocks.ts';
import { element, facts, type Child } from '../ui/dom.ts';
import { figure } from '../ui/figure.ts';
import { endFigures, sampleLengths } from './transcript-profile.ts';
import {
  nameOf,
  type Results,
  type Selection,
  type ShownTest,
  type Transcripts,
} from './selection.ts';

interface Subject {
  overview: Overview;
  selection: Selection;
  name: string;
  detail: TranscriptDetail;
}

function rates({ overview, selection: { base, groups }, name, detail }: Subject): HTMLElement {
  const rows = groups.flatMap((group) =>
    overview.samples.flatMap((sample, index) => {
      const [whole, ...parts] = detail.samples[index]!;
      const rate = {
        name: sample.name,
        ...groupLook(group),
        whole: whole!,
        part: parts[COUNTED_BASES.indexOf(base)]!,
      };
      return sample.groupIndex === group && hasComposition(sample) ? [rate] : [];
    }),
  );
  return figure({
    title: 'Rate in each sample',
    subject: name,
    caption: 'With 95% intervals.',
    draw: (width) => ({
      svg: ratePlot(rows, `% of tails with ${baseName(base)}`, width),
      keys: groupSigns(overview.groups, groups),
    }),
  });
}

function lengths({ overview, selection: { groups }, name, detail }: Subject): HTMLElement {
  const binWidth = overview.transcriptBinWidth;
  const all = groups.map((group) => detail.lengths[group]!);
  const lastUsed = Math.max(4, ...all.map((bins) => bins.findLastIndex((count) => count > 0)));
  const series = groups.map((group, index) => ({
    label: overview.groups[group]!.name,
    color: groupColor(group),
    bins: all[index]!.slice(0, lastUsed + 2),
  }));
  const overflows = all.some((bins) => bins.at(-1)! > 0);
  const axes = { xAxis: 'Tail length (nt)', yAxis: '% of tails' };
  return figure({
    title: 'Tail lengths',
    subject: name,
    caption: `In steps of ${binWidth} nt${overflows ? '; the last holds all longer tails' : ''}.`,
    draw: (width) => histograms({ series, binWidth, height: 216, ...axes }, width),
  });
}

function positions({ overview, selection: { groups }, name, detail }: Subject): Child {
  if (groups.every((group) => total(detail.positions[group]!) === 0)) {
    return element('div', element('h3', 'Positions'), element('p.caption', 'It has no residue.'));
  }
  const rows = groups.map((group) => ({
    name: overview.groups[group]!.name,
    bins: RESIDUES.map((_, base) =>
      detail.positions[group]!.slice(
        base * TRANSCRIPT_POSITION_BINS,
        (base + 1) * TRANSCRIPT_POSITION_BINS,
      ),
    ),
  }));
  return figure({
    title: 'Positions',
    subject: name,
    caption: 'From the body (0%) to the 3′ end (100%).',
    draw: (width) => positionBars(rows, width),
  });
}

function describeRatio({ effect: name, results }: ShownTest, at: number): string {
  const { effect, low, high, padj, localFdr } = results;
  if (Number.isNaN(padj[at])) return 'Not tested';
  const interval = Number.isNaN(low[at]) ? '' : ` (${ratio(low[at]!)} to ${ratio(high[at]!)})`;
  const size = Number.isNaN(effect[at])
    ? `No ${name.toLowerCase()}`
    : `${name} ${ratio(effect[at]!)}${interval}`;
  const own = localFdr ? `, its own local FDR\u00a0${pValue(localFdr[at]!)}` : '';
  return `${size}, adj.\u00a0p\u00a0${pValue(padj[at]!)}${own}`;
}

function describeShift({ effect, padj }: Results, at: number): string {
  if (Number.isNaN(padj[at])) return 'Not tested';
  const shift = effect[at]!;
  const size = Number.isNaN(shift)
    ? MISSING
    : `${shift < 0 ? '−' : shift > 0 ? '+' : ''}${Math.abs(shift)}`;
  return `Median shift ${size} nt, adj.\u00a0p\u00a0${pValue(padj[at]!)}`;
}

export async function transcriptPanel(
  overview: Overview,
  transcripts: Transcripts,
  selection: Selection,
  at: number,
): Promise<Child[]> {
  const [shard, place] = [Math.floor(at / TRANSCRIPTS_IN_SHARD), at % TRANSCRIPTS_IN_SHARD];
  const detail = (await loadBlock(`details-${shard}`))[place]!;
  const profiles = `profiles-${shard}` as const;
  const profile = hasBlock(profiles) ? (await loadBlock(profiles))[place] : undefined;
  const subject = { overview, selection, detail, name: nameOf(transcripts, at) };
  const groups = selection.groups.filter((group) => groupHasComposition(overview, group));
  const withSignal = { ...subject, selection: { ...selection, groups } };
  const about = [transcripts.symbols[at] && transcripts.ids[at], detail.description].filter(
    Boolean,
  );
  const { tests, length, lengthRatios, base } = selection;
  const results = tests.map((test): [string, string] => [
    `${test.title}, ${baseName(base)}`,
    describeRatio(test, at),
  ]);
  const dropped = overview.samples[length?.dropped?.[at] ?? -1];
  const drops: [string, string][] = dropped
    ? [['Dropped from the test of length', dropped.name]]
    : [];
  const bySample = profile && sampleLengths(overview, selection.groups, profile, subject.name);
  const ends = profile ? endFigures(overview, groups, profile, subject.name) : [];
  const figures = selection.showsComposition
    ? [rates(withSignal), bySample, lengths(subject), ...ends, positions(withSignal)]
    : [bySample, lengths(subject)];
  const whyNoProfile = overview.trust
    ? `To stay small, this page has lengths by sample and residues from either end only for ${overview.level}s that differ or have more reads.`
    : 'Run foxtail again to see lengths by sample, and residues from either end.';
  return [
    element('div', element('p.panel-title', subject.name), element('p.caption', about.join(' · '))),
    length &&
      facts([
        ...results,
        ['Tail length', lengthRatios ? describeRatio(lengthRatios, at) : describeShift(length, at)],
        ...drops,
      ]),
    element('div.columns.narrow', ...figures),
    !profile && element('p.caption', whyNoProfile),
  ];
}
