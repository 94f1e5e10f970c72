// What the report says, apart from how it is drawn.
import { basename } from 'node:path';
import { VERSION } from '../../../lib/package.ts';
import { counted, grouped } from '../../../lib/wording.ts';
import type { ChopSettings } from '../chop.ts';
import { STANDARD_STREAM } from '../input.ts';
import { countOf, fatesOf, hitOrders, TRIMMED_BIN, type Category, type Tally } from '../stats.ts';
import type { Tuning } from '../tune.ts';

export interface Results {
  tally: Tally;
  settings: ChopSettings;
  tuning: Tuning | undefined;
}

export type Bar = [label: string, count: number];

export interface Curve {
  points: [x: number, y: number][];
  marked: number;
}

export type Chart = { title: string; note: string } & ({ bars: Bar[] } | Curve);

export const TITLE = 'Full-length cDNA reads';
const MAX_BARS = 10;

const rounded = (value: number): number => Number(value.toPrecision(4));

export function factsOf({ tally, settings: { options, cutoff }, tuning }: Results): string[] {
  const reads = options.reads === STANDARD_STREAM ? 'standard input' : basename(options.reads);
  const primers = basename(options.hmm ?? options.primers ?? `kit ${options.kit}`);
  const method = options.method === 'phmm' ? 'profile HMM' : 'edit distance';
  const tooShort = counted(countOf(tally, 'ReadStats', 'LenFail'), 'segment');
  const withUmi = grouped(countOf(tally, 'ReadStats', 'Umi_detected_final'));
  return [
    `Reads: ${reads}`,
    `Primers: ${primers}, found by ${method} (-m ${options.method})`,
    `Cutoff: -q ${rounded(cutoff)}, ${tuning ? 'tuned on a sample of the reads' : 'as given'}`,
    `Left out as under ${options.minLength} nt: ${tooShort}`,
    ...(options.umi ? [`Full-length reads written with a UMI: ${withUmi}`] : []),
    `Made by foxtail orient ${VERSION}`,
  ];
}

function shortened(bars: Bar[], restLabel: (first: string) => string): Bar[] {
  if (bars.length <= MAX_BARS) return bars;
  const rest = bars.slice(MAX_BARS - 1);
  const total = rest.reduce((sum, [, count]) => sum + count, 0);
  return [...bars.slice(0, MAX_BARS - 1), [restLabel(rest[0]![0]), total]];
}

function histogram(tally: Tally, category: Category, noun: string): Bar[] {
  const bins = [...(tally.get(category) ?? [])].sort(([a], [b]) => Number(a) - Number(b));
  const bars = bins.map(([bin, count]): Bar => [counted(Number(bin), noun), count]);
  return shortened(bars, (first) => `${first} or more`);
}

function strands(tally: Tally, category: Category): Bar[] {
  return [
    ['Sense (+)', countOf(tally, category, '+')],
    ['Antisense (-)', countOf(tally, category, '-')],
  ];
}

function trimmedBases(tally: Tally): Bar[] {
  const bins = [...(tally.get('Trimmed') ?? [])].sort(([a], [b]) => Number(a) - Number(b));
  const label = (least: number): string =>
    `${grouped(least)} to ${grouped(Math.max(TRIMMED_BIN, 2 * least) - 1)} nt`;
  return bins.map(([least, count]) => [label(Number(least)), count]);
}

function tuningChart({ trials, best }: Tuning): Chart {
  return {
    title: 'Full-length reads at each cutoff',
    note: `Counted in the sample for tuning. The line marks the chosen cutoff, -q ${rounded(best.cutoff)}.`,
    points: trials.map(({ cutoff, fullLength }) => [cutoff, fullLength]),
    marked: best.cutoff,
  };
}

/** The charts that have anything to show. */
export function chartsOf({ tally, settings, tuning }: Results): Chart[] {
  const { fullLength, fused, unusable, failed } = fatesOf(tally);
  const charts: Chart[] = [
    {
      title: 'What became of the reads',
      note: 'A full-length read has one pair of primers. A fused read has several, and is split.',
      bars: [
        ['Full-length', fullLength],
        ['Fused', fused],
        ['Without a primer pair', unusable],
        [`Under mean quality ${settings.options.minQuality}`, failed],
      ],
    },
    {
      title: 'Strands of the full-length reads',
      note: 'Antisense reads are turned round before they are written.',
      bars: strands(tally, 'Strand'),
    },
    {
      title: 'Primers found, in the order of the read',
      note: 'Reads with at least one primer. A minus marks the reverse complement.',
      bars: shortened(hitOrders(tally), () => 'Other orders'),
    },
    ...(tuning ? [tuningChart(tuning)] : []),
    {
      title: 'Bases trimmed from each full-length or fused read',
      note: 'The primers, and all that lies outside them.',
      bars: trimmedBases(tally),
    },
    {
      title: 'Primers in the reads without a pair',
      note: 'If most reads have none, the primers were cut off before, or are those of another kit.',
      bars: histogram(tally, 'UnclassHitNr', 'primer'),
    },
    {
      title: 'Segments in each fused read',
      note: 'These segments are written only to the file that -w names.',
      bars: histogram(tally, 'RescueSegmentNr', 'segment'),
    },
    {
      title: 'Strands of the segments of fused reads',
      note: 'Each segment counts once.',
      bars: strands(tally, 'RescueStrand'),
    },
    {
      title: 'Primers in the fused reads',
      note: 'A read counts once for each of its segments.',
      bars: histogram(tally, 'RescueHitNr', 'primer'),
    },
  ];
  return charts.filter((chart) => !('bars' in chart) || chart.bars.some(([, count]) => count > 0));
}
