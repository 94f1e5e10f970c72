// The checks of one comparison.
import { hasComposition } from '../../composition.ts';
import type { Overview } from '../../data.ts';
import { causePlot, depthPlot, type ChangeSource } from '../../plots/changes.ts';
import { limitsPlot } from '../../plots/limits.ts';
import { pValuePlot } from '../../plots/p-values.ts';
import { SUBJECTS, WELL_COUNTED } from '../../trust-data.ts';
import type { ComparisonChecks, Limit, Subject } from '../../trust-data.ts';
import { columns, folded, type Child } from '../../ui/dom.ts';
import { table, type Column } from '../../ui/table.ts';
import { baseName, capitalised, MISSING, ratio } from '../../words.ts';
import { checkPanel, question } from './readings.ts';

interface Shown {
  overview: Overview;
  checks: ComparisonChecks;
  source: ChangeSource;
  /** What was compared. */
  measured: Subject[];
  /** What each subject's plots are of, for a saved file. */
  subjects: Record<Subject, string>;
}

const NAMES: Record<Subject, string> = { composition: 'residues', length: 'tail length' };

function calibration({
  overview: { level },
  checks,
  source,
  measured,
  subjects,
}: Shown): HTMLElement {
  const enough: Record<Subject, string> = {
    composition: `${WELL_COUNTED.residues} or more residues`,
    length: `${WELL_COUNTED.reads} or more reads`,
  };
  const histograms = measured.map((subject) =>
    checkPanel(
      checks[subject].pValues,
      {
        title: `P-values for ${NAMES[subject]}`,
        subject: subjects[subject],
        caption: `A sound test gives level bars, with a peak on the left for real changes. Judge by the well-counted ${level}s, which have ${enough[subject]}.`,
      },
      (bins, width) => pValuePlot(bins, capitalised(`${level}s`), width),
    ),
  );
  const depths = measured.map((subject) =>
    checkPanel(
      checks[subject].depth,
      {
        title: `Change in ${NAMES[subject]} against depth`,
        subject: subjects[subject],
        caption: `Each dot is a ${level}. The cloud should narrow as reads increase, and stay level. A ratio of zero or infinity stands at the edge.`,
      },
      (trend, width) =>
        depthPlot(source, { subject, effect: checks[subject].effect, trend }, width),
    ),
  );
  return question('calibration', columns(...histograms, ...depths));
}

function cause({ overview: { level }, checks, source, subjects }: Shown): HTMLElement {
  const how = checks.cause.data?.allowsForLength
    ? 'The rate already allows for length, so a dot far above or below the middle is a change in composition, and one far to the side is a change in length.'
    : 'This test does not allow for length, so a dot near the dashed line may have more residues only because its tails are longer.';
  const spec = {
    title: 'Change in residues against change in length',
    subject: subjects.composition,
    caption: `Each dot is a ${level}. ${how}`,
  };
  const { effect } = checks.composition;
  return question(
    'cause',
    checkPanel(checks.cause, spec, (data, width) => causePlot(source, { ...data, effect }, width)),
  );
}

function limitTable(limits: Limit[], subject: Subject, noun: string): HTMLElement {
  const factor = (side: 'rise' | 'fall', title: string): Column<Limit> => ({
    title,
    value: (limit: Limit) => limit[side] ?? undefined,
    show: (limit: Limit) => (limit[side] === null ? MISSING : ratio(limit[side])),
  });
  return table<Limit>({
    title: `Detectable changes in ${NAMES[subject]}`,
    items: limits,
    columns: [
      { title: 'Reads a sample', value: ({ reads }) => reads },
      { title: noun, value: ({ transcripts }) => transcripts },
      factor('rise', 'Fold rise'),
      factor('fall', 'Fold fall'),
    ],
  });
}

function limits({ overview: { level }, checks, measured, subjects }: Shown): HTMLElement {
  const panels = measured.map((subject) =>
    checkPanel(
      checks[subject].limits,
      {
        title: `Smallest detectable change in ${NAMES[subject]}`,
        subject: subjects[subject],
        caption: `A true change of this size would be called significant about four times in five, in a typical ${level} with this many reads. Where a dot is missing, no change would be.`,
      },
      (data, width) => limitsPlot(data, subject, width),
    ),
  );
  const tables = (): Child[] =>
    measured.map((subject) => {
      const { data } = checks[subject].limits;
      return data && limitTable(data, subject, capitalised(`${level}s`));
    });
  const hasData = measured.some((subject) => checks[subject].limits.data);
  return question(
    'limits',
    columns(...panels),
    hasData && folded('Detectable changes as numbers', () => [columns(...tables())]),
  );
}

export function comparisonChecks(
  overview: Overview,
  index: number,
  source: ChangeSource,
): HTMLElement[] {
  const comparison = overview.comparisons[index]!;
  const { condition1, condition2, base = 'all' } = comparison;
  const measured = SUBJECTS.filter((subject) => subject === 'length' || hasComposition(comparison));
  const against = `${condition2} against ${condition1}`;
  const subjects = { composition: `${against}, ${baseName(base)}`, length: against };
  const shown = {
    overview,
    source,
    measured,
    subjects,
    checks: overview.trust!.comparisons[index]!,
  };
  return [calibration(shown), cause(shown), limits(shown)];
}
