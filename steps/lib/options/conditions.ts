// Which samples are compared with which.
import { InputError } from '../errors.ts';
import { compareOptions, type CompareOptions } from './analysis.ts';
import type { Sample } from '../exchange/sheet.ts';
import { normaliseColumn } from '../formats/tables/read.ts';

export interface Condition {
  name: string;
  /** Places in the sheet. */
  samples: number[];
}

export interface Design {
  /** Each sample's value of the grouping factor; "" if it has none. */
  groups: string[];
  /** All of them, the reference first; none if nothing is compared. */
  conditions: Condition[];
  /** The reference comes first. */
  contrasts: [Condition, Condition][];
  whyNoTest?: string;
}

type Options = Pick<CompareOptions, 'groupingFactor' | 'condition1' | 'condition2' | 'control'>;

/** Each sample's value in a column of the sheet, however that is spelt. */
export function columnOf(samples: Sample[], name: string): string[] | undefined {
  const wanted = normaliseColumn(name);
  const column = Object.keys(samples[0]?.columns ?? {}).find(
    (key) => normaliseColumn(key) === wanted,
  );
  if (column !== undefined) return samples.map((sample) => sample.columns[column] ?? '');
  return ['sample', 'sample_name'].includes(wanted) ? samples.map(({ name }) => name) : undefined;
}

function groupsOf(samples: Sample[], factor: string): string[] {
  const values = columnOf(samples, factor);
  if (values) return values;
  if (factor === compareOptions.groupingFactor.default) return samples.map(() => '');
  throw new InputError(
    `--grouping-factor is "${factor}", but the sheet has no such column. ` +
      `Choose from: ${['sample', ...Object.keys(samples[0]?.columns ?? {})].join(', ')}.`,
  );
}

function conditionsOf(samples: Sample[], groups: string[], control?: string): Condition[] {
  const members = new Map<string, number[]>();
  groups.forEach((group, index) => {
    if (group === '' || samples[index]!.name === control) return;
    members.set(group, [...(members.get(group) ?? []), index]);
  });
  return [...members].map(([name, places]) => ({ name, samples: places }));
}

function explainNoTest(samples: Sample[], conditions: Condition[], factor: string): string {
  if (samples.length === 1) return 'There is one sample, so there is nothing to compare.';
  if (conditions.length === 0) {
    return `No sample has a ${factor} in the sheet, so there is nothing to compare.`;
  }
  const names = conditions.map(({ name }) => name).join(', ');
  return conditions.length === 1
    ? `There is one condition (${names}), so there is nothing to compare.`
    : `There are ${conditions.length} conditions (${names}): name the reference with --condition1.`;
}

export function planComparisons(samples: Sample[], options: Options): Design {
  const { groupingFactor, control } = options;
  const groups = groupsOf(samples, groupingFactor);
  const conditions = conditionsOf(samples, groups, control);
  const [named1, named2] = (['condition1', 'condition2'] as const).map((key) => {
    const found = conditions.find(({ name }) => name === options[key]);
    if (found || options[key] === undefined) return found;
    const known = conditions.map(({ name }) => name).join(', ');
    throw new InputError(
      `--${key} is "${options[key]}", but no sample${control ? ' besides the control' : ''} has ` +
        `that ${groupingFactor}. ${known ? `Choose from: ${known}.` : 'Fill that column in.'}`,
    );
  });
  if (named1 && named1 === named2) {
    throw new InputError(`--condition1 and --condition2 are both "${named1.name}". Change one.`);
  }
  if (named2 && !named1 && conditions.length > 2) {
    throw new InputError('With more than two conditions, --condition2 needs --condition1 too.');
  }

  const reference =
    named1 ?? (conditions.length === 2 ? conditions.find((one) => one !== named2) : undefined);
  const others = named2 ? [named2] : conditions.filter((one) => one !== reference);
  if (reference && others.length > 0) {
    return {
      groups,
      conditions: [reference, ...conditions.filter((one) => one !== reference)],
      contrasts: others.map((other) => [reference, other]),
    };
  }
  return {
    groups,
    conditions: [],
    contrasts: [],
    whyNoTest: explainNoTest(samples, conditions, groupingFactor),
  };
}
