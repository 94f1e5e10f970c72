// --design: from a formula such as "~ batch + group" to one matrix over the compared samples.
import { InputError } from '../errors.ts';
import type { Sample } from '../exchange/sheet.ts';
import { normaliseColumn } from '../formats/tables/read.ts';
import { unweighted } from '../stats/least-squares.ts';
import { ModelMatrix } from '../stats/model-matrix.ts';
import { sum } from '../stats/vectors.ts';
import { counted } from '../wording.ts';
import type { CompareOptions } from './analysis.ts';
import { columnOf, type Condition } from './conditions.ts';

const DECIMAL = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const MISSING = ['', 'NA'];

type Options = Pick<CompareOptions, 'design' | 'groupingFactor'>;

interface Term {
  name: string;
  isNumeric: boolean;
}

/** A term's columns of the matrix, each with a value for every sample. */
interface Block extends Term {
  columns: number[][];
  /** Set if a category's labels are all numbers, which may have been meant as such. */
  looksNumeric?: boolean;
}

export interface PlannedModel {
  /** As it was understood, with the conditions last. */
  formula: string;
  /** The sheet's columns that are adjusted for. */
  covariates: string[];
  /** The place in the sheet of each row of the matrix. */
  samples: number[];
  /** Its columns for the conditions are in their order, the reference standing for column 0. */
  matrix: ModelMatrix;
}

function refuse({ design }: Options, cause: string): InputError {
  return new InputError(`--design is "${design}", but ${cause}`);
}

function parseTerm(text: string, samples: Sample[], options: Options): Term {
  const [, wrapper, inner = text] = /^(numeric|factor)\s*\((.*)\)$/i.exec(text) ?? [];
  const name = inner.trim().replace(/^`(.*)`$/, '$1');
  const isFactor = normaliseColumn(name) === normaliseColumn(options.groupingFactor);
  if (name === '') throw refuse(options, 'a term is empty. Write it like "~ batch + group".');
  if (!columnOf(samples, name) && !isFactor) {
    const columns = Object.keys(samples[0]?.columns ?? {}).join(', ');
    throw refuse(
      options,
      /[*:/^|~(]|\s-|^-|^0$/.test(name)
        ? `"${name}" is not understood. Join columns with +, as in "~ batch + numeric(age) + ` +
            'group". For an interaction, make a column that combines the two and compare its values.'
        : `the sheet has no column "${name}". Its columns are: ${columns || 'none but the files'}.`,
    );
  }
  return { name, isNumeric: wrapper?.toLowerCase() === 'numeric' };
}

/** The terms besides the conditions. */
function covariatesOf(samples: Sample[], options: Options): Term[] {
  const { design, groupingFactor } = options;
  if (design === undefined) return [];
  const terms = design
    .replace(/^\s*~/, '')
    .split('+')
    .map((text) => text.trim())
    .filter((text) => text !== '1')
    .map((text) => parseTerm(text, samples, options));
  const keys = terms.map(({ name }) => normaliseColumn(name));
  const repeated = terms.find((_, at) => keys.indexOf(keys[at]!) < at);
  if (repeated) throw refuse(options, `it names ${repeated.name} twice. Keep one.`);
  const factor = terms[keys.indexOf(normaliseColumn(groupingFactor))];
  if (!factor) {
    throw refuse(
      options,
      `it lacks ${groupingFactor}, the column of the conditions. Add "+ ${groupingFactor}", or ` +
        'name the column to compare with --grouping-factor.',
    );
  }
  if (factor.isNumeric) {
    throw refuse(options, `conditions are compared as categories. Write ${factor.name} plainly.`);
  }
  return terms.filter((term) => term !== factor);
}

function indicators(values: string[], levels: string[]): number[][] {
  return levels.slice(1).map((level) => values.map((value) => Number(value === level)));
}

function blockOf(term: Term, samples: Sample[], options: Options): Block {
  const values = columnOf(samples, term.name)!;
  const namesWhere = (isFaulty: (value: string) => boolean): string =>
    samples.flatMap(({ name }, at) => (isFaulty(values[at]!) ? [name] : [])).join(', ');
  const empty = namesWhere((value) => MISSING.includes(value));
  if (empty) throw refuse(options, `no ${term.name} is given for ${empty}. Fill it in.`);
  const wordy = namesWhere((value) => !DECIMAL.test(value) || !Number.isFinite(Number(value)));
  if (!term.isNumeric) {
    return { ...term, columns: indicators(values, [...new Set(values)]), looksNumeric: !wordy };
  }
  if (wordy) {
    throw refuse(
      options,
      `the ${term.name} of ${wordy} is no number. Write it like 2.5, with no unit.`,
    );
  }
  // Centred and scaled, so that a date or a dose in moles is as well conditioned as any other.
  const mean = sum(values.map(Number)) / values.length;
  const centred = values.map((value) => Number(value) - mean);
  const reach = Math.max(...centred.map(Math.abs)) || 1;
  return { ...term, columns: [centred.map((value) => value / reach)] };
}

function rowsOf(blocks: Block[], samples: number): number[][] {
  const columns = blocks.flatMap((block) => block.columns);
  return Array.from({ length: samples }, (_, at) => [1, ...columns.map((column) => column[at]!)]);
}

/** A smallest set of terms of which one follows from the others; empty if there is none. */
function confounded(blocks: Block[], samples: number): Block[] {
  const isDeficient = (some: Block[]): boolean =>
    unweighted(rowsOf(some, samples)).unused.includes(true);
  if (!isDeficient(blocks)) return [];
  return blocks.reduceRight((culprits, block) => {
    const rest = culprits.filter((other) => other !== block);
    return isDeficient(rest) ? rest : culprits;
  }, blocks);
}

function checkEstimable(blocks: Block[], samples: number, options: Options): void {
  const culprits = confounded(blocks, samples);
  const names = culprits.map(({ name }) => name);
  const hints = blocks
    .filter(({ looksNumeric, columns }) => looksNumeric && columns.length > 1)
    .map(({ name }) => ` If ${name} is a quantity, write numeric(${name}).`)
    .join('');
  if (culprits.length === 1) {
    const cause = culprits[0]!.isNumeric ? 'is the same in' : 'tells apart';
    throw refuse(options, `${names[0]} ${cause} all compared samples. Leave it out.`);
  }
  if (culprits.length > 1) {
    const remedy = culprits.includes(blocks[0]!)
      ? `No test can tell their effects apart. Leave ${names.at(-1)} out, and say so with the results.`
      : 'Leave out the coarser one.';
    throw refuse(
      options,
      `${names.slice(0, -1).join(', ')} and ${names.at(-1)} are confounded: in this sheet, one ` +
        `follows from the other${names.length > 2 ? 's' : ''}. ${remedy}${hints}`,
    );
  }
  const adjusted = blocks.slice(1).filter(({ columns }) => columns.length > 0);
  if (adjusted.length > 0 && 1 + sum(blocks.map(({ columns }) => columns.length)) === samples) {
    throw refuse(
      options,
      `it fits ${counted(samples, 'sample')} exactly, so no replicate is left to judge an effect ` +
        `by. Leave out ${adjusted.map(({ name }) => name).join(' or ')}, or add samples.${hints}`,
    );
  }
}

/** `conditions` start with the reference. Undefined if there are none to compare. */
export function planModel(
  sheet: Sample[],
  conditions: Condition[],
  options: Options,
): PlannedModel | undefined {
  const terms = covariatesOf(sheet, options);
  if (conditions.length < 2) return undefined;
  const places = conditions.flatMap(({ samples }) => samples).sort((a, b) => a - b);
  const samples = places.map((place) => sheet[place]!);
  const columns = conditions
    .slice(1)
    .map((condition) => places.map((place) => Number(condition.samples.includes(place))));
  const blocks = [
    { name: options.groupingFactor, isNumeric: false, columns },
    ...terms.map((term) => blockOf(term, samples, options)),
  ];
  checkEstimable(blocks, samples.length, options);
  const written = terms.map(({ name, isNumeric }) => (isNumeric ? `numeric(${name})` : name));
  return {
    formula: `~ ${[...written, options.groupingFactor].join(' + ')}`,
    covariates: terms.map(({ name }) => name),
    samples: places,
    matrix: new ModelMatrix(rowsOf(blocks, samples.length), columns.length),
  };
}
