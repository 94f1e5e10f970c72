// Things other than the condition that tell the compared samples apart.
import type { Comparison } from '../../lib/exchange/results/analysis.ts';
import type { Provenance, SampleQc } from '../../lib/exchange/results/sample.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { normaliseColumn } from '../../lib/formats/tables/read.ts';

/** For each sample of the two conditions, its values of something; none where they are unknown. */
type Sides = [string[][], string[][]];

interface Trait {
  key: keyof Provenance;
  name: string;
  /** Whether each sample may well have its own, which then varies between replicates too. */
  isPerRun?: boolean;
}

const TRAITS: Trait[] = [
  { key: 'flowCells', name: 'flow cell', isPerRun: true },
  { key: 'runDates', name: 'run date', isPerRun: true },
  { key: 'kits', name: 'kit' },
  { key: 'basecallers', name: 'basecaller version' },
  { key: 'lengthSources', name: 'source of tail lengths' },
];

/** Names of sheet columns that usually hold a nuisance. */
const NUISANCE =
  /(^|_)(batch|pair|litter|donor|patient|subject|flow_?cell|date|day|kit|run|plate|operator)(_|$)/;

/** Results from before provenance was recorded still have some of it. */
function provenanceOf({ provenance, chemistry, tailSource }: SampleQc): Provenance {
  return (
    provenance ?? {
      flowCells: [],
      runDates: [],
      kits: chemistry?.kits ?? [],
      basecallers: [
        ...(chemistry?.dorado ?? []).map((version) => `dorado ${version}`),
        ...(chemistry?.basecallModels ?? []),
      ],
      lengthSources: tailSource ? [tailSource] : [],
    }
  );
}

/** Whether the values tell which condition a sample is in. */
function coincides(sides: Sides, isPerRun = false): boolean {
  if (sides.flat().some((values) => values.length === 0)) return false;
  const [first, second] = sides;
  if (!isPerRun) {
    // Basecallers list a program and a model, of which either may differ.
    const keyOf = (values: string[]): string => values.toSorted().join('\t');
    return first.every((one) => second.every((other) => keyOf(one) !== keyOf(other)));
  }
  if (first.flat().some((value) => second.flat().includes(value))) return false;
  const all = sides.flat(2);
  return new Set(all).size < all.length || sides.flat().length === 2;
}

function spell({ condition1, condition2 }: Comparison, sides: Sides): string {
  const [first, second] = sides.map((side) => [...new Set(side.flat())].join(', ') || 'unknown');
  return `${condition1}: ${first}; ${condition2}: ${second}`;
}

function coincidence(comparison: Comparison, name: string, sides: Sides): string {
  return (
    `${comparison.condition2} against ${comparison.condition1}: the condition coincides with the ` +
    `${name} (${spell(comparison, sides)}). No test can tell their effects apart.`
  );
}

function sidesOf({ samples1, samples2 }: Comparison, valuesOf: (name: string) => string[]): Sides {
  return [samples1.map(valuesOf), samples2.map(valuesOf)];
}

export function* aboutProvenance(
  comparison: Comparison,
  qcs: Map<string, SampleQc>,
): Generator<string> {
  for (const { key, name, isPerRun } of TRAITS) {
    const sides = sidesOf(comparison, (sample) => provenanceOf(qcs.get(sample)!)[key]);
    if (coincides(sides, isPerRun)) yield coincidence(comparison, name, sides);
    else if (key === 'lengthSources' && new Set(sides.flat(2)).size > 1) {
      yield (
        `${comparison.condition2} against ${comparison.condition1}: the samples differ in their ` +
        `${name} (${spell(comparison, sides)}), and sources disagree. Measure all in one way.`
      );
    }
  }
}

/** `used` names the grouping factor and the columns of the design. */
export function* aboutUnusedColumns(
  comparison: Comparison,
  samples: Sample[],
  used: string[],
): Generator<string> {
  const columnsOf = new Map(samples.map(({ name, columns }) => [name, columns]));
  for (const column of Object.keys(samples[0]!.columns)) {
    const key = normaliseColumn(column);
    if (!NUISANCE.test(key) || used.map(normaliseColumn).includes(key)) continue;
    const sides = sidesOf(comparison, (name) => [columnsOf.get(name)![column]!].filter(Boolean));
    const [first, second] = [sides[0].flat(), sides[1].flat()];
    const levels = new Set([...first, ...second]).size;
    const leavesReplicates = first.length + second.length > levels + 1;
    if (coincides(sides, true)) yield coincidence(comparison, `sheet's ${column}`, sides);
    else if (levels > 1 && leavesReplicates && first.some((value) => second.includes(value))) {
      yield (
        `The sheet has a column ${column} that the tests do not use. If it matters, add it to ` +
        `--design, as in "~ ${column} + ${used[0]}".`
      );
    }
  }
}
