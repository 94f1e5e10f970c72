import { RESIDUES } from '../../../lib/exchange/results/labels.ts';
import { grouped } from '../../../lib/wording.ts';
import { groupHasComposition, hasComposition } from '../composition.ts';
import { POSITION_BINS, type Lengths, type Overview } from '../data.ts';
import { tiled, type Key } from '../plots/compose.ts';
import { boxes, histograms } from '../plots/distributions.ts';
import { FEWEST_FOR_CONTOURS, positionPlot } from '../plots/positions.ts';
import { groupLook, groupSigns } from '../plots/signs.ts';
import { BASE_COLORS, CLASS_COLORS, groupColor } from '../plots/theme.ts';
import { share, sum, total } from '../words.ts';
import { dropdown, field, toolbar } from '../ui/controls.ts';
import { columns, empty, section, type Child } from '../ui/dom.ts';
import { figure, liveFigure } from '../ui/figure.ts';

function lengthFigure(
  title: string,
  kinds: (Key & { lengths: Lengths })[],
  binWidth: number,
): HTMLElement {
  const series = kinds.map(({ label, color, lengths: { bins, reads, quantiles } }) => {
    return { label: `${label}, median ${quantiles[2]} nt`, color, bins, whole: reads };
  });
  const reads = sum(series, ({ whole }) => whole);
  const beyond = reads - sum(series, ({ bins }) => total(bins));
  const axes = { xAxis: 'Tail length (nt)', yAxis: '% of tails' };
  return figure({
    title,
    caption: `In steps of ${binWidth} nt.${beyond > 0 ? ` The longest ${share(beyond, reads)} lie beyond the axis.` : ''}`,
    draw: (width) => histograms({ series, binWidth, ...axes }, width),
  });
}

export function lengthsBySample({ samples, groups }: Overview): HTMLElement {
  const rows = samples.map((sample) => ({ ...sample, ...groupLook(sample.groupIndex) }));
  return figure({
    title: 'Tail length by sample',
    caption: 'The median, the middle half and the middle 90% of the tails.',
    draw: (width) => ({ svg: boxes(rows, width), keys: groupSigns(groups) }),
  });
}

function lengths(overview: Overview): Child[] {
  const { samples, groups, lengthsByClass, lengthBinWidth } = overview;
  const byGroup = groups.map(({ name, lengths }, index) => ({
    label: name,
    color: groupColor(index),
    lengths,
  }));
  const byClass = [
    { label: 'Blank', color: CLASS_COLORS.blank, lengths: lengthsByClass.blank },
    { label: 'Decorated', color: CLASS_COLORS.decorated, lengths: lengthsByClass.decorated },
  ];
  const title = groups.length > 1 ? 'Tail length by group' : 'Tail length';
  const ofGroups = lengthFigure(title, byGroup, lengthBinWidth);
  // The findings then show the samples already.
  if (!samples.some(hasComposition)) return [ofGroups];
  return [
    columns(ofGroups, lengthFigure('Blank against decorated tails', byClass, lengthBinWidth)),
    lengthsBySample(overview),
  ];
}

function positionsAgainstLength({
  sampledCalls,
  samples,
  lengthsByClass,
  lengthBinWidth,
}: Overview): HTMLElement {
  const longest = lengthsByClass.decorated.bins.length * lengthBinWidth;
  const drawn = sum(
    RESIDUES,
    (base) => sampledCalls[base].filter(([length]) => length <= longest).length,
  );
  const residues = sum(samples, (sample) => total(Object.values(sample.residues)));
  const isSampled = sum(RESIDUES, (base) => sampledCalls[base].length) < residues;
  const how = isSampled ? ', chosen at random' : '; the rest lie beyond the axis';
  const which =
    drawn < residues ? ` ${grouped(drawn)} of the ${grouped(residues)} are drawn${how}.` : '';
  return figure({
    title: 'Position against tail length',
    caption: `Each dot is a residue: at the bottom it is next to the transcript body, and on the diagonal at the tail’s 3′ end. From ${FEWEST_FOR_CONTOURS} dots on, contours show density.${which}`,
    draw: (width) => {
      const perRow = width >= 720 ? RESIDUES.length : 1;
      const plots = RESIDUES.map((base) =>
        positionPlot(base, sampledCalls[base], longest, Math.floor(width / perRow)),
      );
      return { svg: tiled(document, plots, perRow) };
    },
  });
}

function positionDensities(overview: Overview): HTMLElement {
  const groups = overview.groups.filter((_, group) => groupHasComposition(overview, group));
  let shown = groups;
  const choices = ['All groups', ...groups.map(({ name }) => name)];
  const picker = dropdown(choices, (index) => {
    shown = index === 0 ? groups : [groups[index - 1]!];
    redraw();
  });
  const { node, redraw } = liveFigure({
    title: 'Position along the tail',
    caption: 'Every residue, from the transcript body (0%) to the tail’s 3′ end (100%).',
    controls: groups.length > 1 && toolbar(field('Group', picker)),
    draw: (width) => {
      const series = RESIDUES.map((base) => ({
        label: shown.length < groups.length ? `${base} in ${shown[0]!.name}` : base,
        color: BASE_COLORS[base],
        bins: Array.from({ length: POSITION_BINS }, (_, bin) =>
          sum(shown, ({ positions }) => positions[base][bin]!),
        ),
      }));
      const axes = {
        xAxis: 'Position (% of the tail, from its 5′ end)',
        yAxis: '% of its residues',
      };
      return histograms({ series, binWidth: 100 / POSITION_BINS, height: 220, ...axes }, width);
    },
  });
  return node;
}

export function tailsSection(overview: Overview): HTMLElement {
  const { decorated } = overview.lengthsByClass;
  const content = overview.groups.every((group) => group.lengths.reads === 0)
    ? [empty('No tail was analysed.')]
    : [
        ...lengths(overview),
        ...(decorated.reads > 0
          ? [positionsAgainstLength(overview), positionDensities(overview)]
          : []),
      ];
  if (!overview.samples.some(hasComposition))
    return section('tails', 'Tail length', undefined, ...content);
  const lead =
    'A longer tail has more room for a residue, so look at length before you compare rates. ' +
    'Positions are estimates: they assume that a tail goes through the pore at an even speed.';
  return section('tails', 'Tail length and position', lead, ...content);
}
