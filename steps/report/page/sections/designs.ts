// Designed tails: for each design, how many tails are intact and how long its segments are.
import { intactRange } from '../../../lib/design/design.ts';
import {
  STRUCTURES,
  type DesignSummary,
  type Structure,
} from '../../../lib/exchange/results/segments.ts';
import { grouped } from '../../../lib/wording.ts';
import { binWidthFor, LengthTally } from '../../gather/lengths.ts';
import type { Overview } from '../data.ts';
import { bars } from '../plots/bars.ts';
import type { Key } from '../plots/compose.ts';
import { histograms } from '../plots/distributions.ts';
import { CLASS_COLORS, groupColor } from '../plots/theme.ts';
import { columns, empty, section, type Child } from '../ui/dom.ts';
import { figure } from '../ui/figure.ts';
import { shareColumn, table, textColumn, type Column } from '../ui/table.ts';

interface Row extends DesignSummary {
  sample: string;
  groupIndex: number;
}

const STRUCTURE_KEYS: Record<Structure, Key> = {
  intact: { label: 'Intact', color: '#009e73' },
  lengthened: { label: 'A segment is longer', color: '#56b4e9' },
  shortened: { label: 'A segment is shorter', color: '#e69f00' },
  some_linkers: { label: 'Some linkers not found', color: '#cc79a7' },
  no_linker: { label: 'No linker found', color: CLASS_COLORS.blank },
  no_plateau: { label: 'No plateau', color: CLASS_COLORS.unclassified },
};
const LENGTH_BINS = 50;

const titleOf = ({ name, contig }: DesignSummary): string =>
  contig ? `${name} of ${contig}` : name;

function lengthsOf(rows: Row[], segment: number): LengthTally {
  const tally = new LengthTally();
  for (const [length, reads] of rows.flatMap(({ lengths }) => lengths[segment]!))
    tally.add(length, reads);
  return tally;
}

function summaryTable(rows: Row[]): HTMLElement {
  const { segments, linkers } = rows[0]!;
  const parts = segments.flatMap((_, index): Column<Row>[] => [
    ...(index === 0
      ? []
      : [
          shareColumn<Row>(`Linker ${index} found`, (row) => [
            row.linkersFound[index - 1]!,
            row.reads,
          ]),
        ]),
    {
      title: `Segment ${index + 1}, median nt`,
      value: (row) => lengthsOf([row], index).quantiles([0.5])[0],
    },
  ]);
  const ofLinkers = linkers.length > 0 ? 'every linker was found and ' : '';
  return table<Row>({
    title: titleOf(rows[0]!),
    caption: `A tail is intact if ${ofLinkers}each segment is as long as designed, within the error of timing. Residues are counted before any reclassification.`,
    items: rows,
    columns: [
      textColumn('Sample', ({ sample }) => sample),
      { title: 'Tails', value: ({ reads }) => reads },
      shareColumn('Intact', ({ structures, reads }) => [structures.intact, reads]),
      ...parts,
      shareColumn('With a residue', ({ decorated, reads }) => [decorated, reads]),
    ],
  });
}

function structureFigure(rows: Row[]): HTMLElement {
  const shown = [...STRUCTURES]
    .reverse()
    .filter((name) => rows.some(({ structures }) => structures[name] > 0));
  const spec = {
    rows: rows.map(({ sample, structures }) => ({
      name: sample,
      counts: shown.map((name) => structures[name]),
    })),
    keys: shown.map((name) => STRUCTURE_KEYS[name]),
    axis: '% of analysed tails',
  };
  return figure({
    title: 'Intact tails',
    subject: titleOf(rows[0]!),
    draw: (width) => bars(spec, width),
  });
}

function segmentFigure(rows: Row[], segment: number, { groups }: Overview): HTMLElement {
  const designed = rows[0]!.segments[segment]!;
  const [least, most] = intactRange(designed);
  const all = lengthsOf(rows, segment);
  const span = Math.max(most, ...all.quantiles([0.995])) + 1;
  const binWidth = binWidthFor(span, LENGTH_BINS);
  const series = groups.map(({ name }, index) => {
    const own = rows.filter(({ groupIndex }) => groupIndex === index);
    const { bins, reads, quantiles } = lengthsOf(own, segment).summarise(
      binWidth,
      Math.ceil(span / binWidth),
    );
    return {
      label: `${name}, median ${quantiles[2]} nt`,
      color: groupColor(index),
      bins,
      whole: reads,
    };
  });
  const axes = { xAxis: 'Segment length (nt)', yAxis: '% of measured segments', height: 220 };
  return figure({
    title: `Segment ${segment + 1} (A${designed})`,
    subject: titleOf(rows[0]!),
    caption: `Measured in ${grouped(all.reads)} of the tails. From ${least} to ${most} nt counts as intact.`,
    draw: (width) => histograms({ series, binWidth, ...axes }, width),
  });
}

function describeDesign(rows: Row[], overview: Overview): Child[] {
  if (rows.every(({ reads }) => reads === 0)) {
    return [empty(`No analysed tail has the design ${titleOf(rows[0]!)}.`)];
  }
  const figures = rows[0]!.segments.map((_, segment) => segmentFigure(rows, segment, overview));
  return [summaryTable(rows), structureFigure(rows), columns(...figures)];
}

/** None if no sample has a design. */
export function designSections(overview: Overview): HTMLElement[] {
  const byDesign = new Map<string, Row[]>();
  for (const { name, groupIndex, qc } of overview.samples) {
    for (const summary of qc.tailDesigns ?? []) {
      const key = JSON.stringify([summary.contig, summary.segments, summary.linkers]);
      byDesign.set(key, [...(byDesign.get(key) ?? []), { ...summary, sample: name, groupIndex }]);
    }
  }
  if (byDesign.size === 0) return [];
  const lead =
    'Segments are numbered from the transcript body to the 3′ end, and each read’s are in ' +
    'tail_segments.tsv. Elsewhere in this report a tail’s length takes in its linkers, and a ' +
    'linker that was found is not counted as a residue.';
  const content = [...byDesign.values()].flatMap((rows) => describeDesign(rows, overview));
  return [section('segments', 'Designed tails', lead, ...content)];
}
