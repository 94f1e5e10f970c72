// Copies reads between files, for filter, subset, merge and convert. All that can be checked
// beforehand is, so that nothing is written for a wrong list or a truncated input.
import { setImmediate } from 'node:timers/promises';
import { badFile, InputError } from '../../lib/errors.ts';
import { log } from '../../lib/log.ts';
import { Pod5File } from '../../lib/formats/pod5/reader.ts';
import type { CompressedRow } from '../../lib/formats/pod5/records.ts';
import { Pod5Writer } from '../../lib/formats/pod5/writer.ts';
import { DamagedSignalError, READS_A_TURN } from '../../lib/formats/signal/source.ts';
import { formatUuid, UUID_BYTES } from '../../lib/formats/uuid.ts';
import { counted, grouped } from '../../lib/wording.ts';
import { ReadIdTable } from '../../lib/formats/read-id-table.ts';
import { checkOutput, visitFiles, withFile, type OpenFile } from './inputs.ts';
import type { Selection } from './selection.ts';

/** Each open output holds a few megabytes of signal. */
const OUTPUTS_AT_ONCE = 64;

export interface CopyOptions {
  forceOverwrite: boolean;
  skipDamaged: boolean;
  skipDuplicates: boolean;
  missingOk?: boolean;
}

interface Plan {
  /** For each input, each row's number in the table of ids; -1 for a read that is not copied. */
  rows: Map<string, Int32Array>;
  /** By number, 1 for a selected read that an input holds. */
  found: Uint8Array;
}

/** Plans for the reads in `wanted`, or for all of them if it is empty, which fills it. */
async function planCopy(
  inputs: string[],
  wanted: ReadIdTable,
  options: CopyOptions,
): Promise<Plan> {
  const takesAll = wanted.size === 0;
  const plan: Plan = { rows: new Map(), found: new Uint8Array(wanted.size) };
  let duplicates = 0;

  function numberOf(path: string, id: Uint8Array): number {
    const known = wanted.find(id);
    if (known < 0) return takesAll ? wanted.add(id) : -1;
    if (!takesAll && !plan.found[known]) {
      plan.found[known] = 1;
      return known;
    }
    duplicates++;
    if (options.skipDuplicates) return -1;
    const cause = `the read ${formatUuid(id)} occurs twice in the inputs`;
    throw badFile(path, cause, 'Pass --skip-duplicates to keep the first of each.');
  }

  await visitFiles(inputs, (file) => {
    const ids = file.readIds();
    const numbers = Int32Array.from({ length: file.readCount }, (_, row) =>
      numberOf(file.path, ids.subarray(row * UUID_BYTES, (row + 1) * UUID_BYTES)),
    );
    plan.rows.set(file.path, numbers);
  });
  if (duplicates > 0) log.warn(`Left out ${counted(duplicates, 'duplicate read')}.`);
  return plan;
}

/** POD5's compressed rows as they are, and other signal as samples. */
function signalOf(
  file: OpenFile,
  row: number,
  { skipDamaged }: CopyOptions,
): CompressedRow[] | Int16Array | undefined {
  try {
    const rows = file instanceof Pod5File ? file.compressedRows(row) : undefined;
    return rows ?? file.signal(row, 0, file.describe(row).sampleCount);
  } catch (error) {
    if (!(error instanceof DamagedSignalError)) throw error;
    if (!skipDamaged) {
      throw new InputError(`${error.message}. Pass --skip-damaged to leave such reads out.`);
    }
    log.warn(`${error.message}. It is left out.`);
    return undefined;
  }
}

/** One pass over the inputs, for the outputs given by their numbers. Counts the files written. */
async function writeOutputs(
  plan: Plan,
  outputs: Map<number, string>,
  outputsOf: (number: number) => number[],
  options: CopyOptions,
): Promise<number> {
  // An output is opened by its first read: the official library cannot open a file of none.
  const writers = new Map<number, Pod5Writer>();
  const targetsOf = (number: number): number[] =>
    number < 0 ? [] : outputsOf(number).filter((output) => outputs.has(output));

  async function copyFrom(file: OpenFile, numbers: Int32Array): Promise<void> {
    for (let row = 0; row < numbers.length; row++) {
      if (row % READS_A_TURN === 0) await setImmediate();
      const targets = targetsOf(numbers[row]!);
      const signal = targets.length > 0 && signalOf(file, row, options);
      if (!signal) continue;
      for (const target of targets) {
        if (!writers.has(target))
          writers.set(target, await Pod5Writer.create(outputs.get(target)!));
        writers.get(target)!.add(file.record(row), signal);
      }
    }
  }

  try {
    for (const [path, numbers] of plan.rows) {
      const isNeeded = numbers.some((number) => targetsOf(number).length > 0);
      if (isNeeded) await withFile(path, (file) => copyFrom(file, numbers));
    }
    for (const [output, path] of outputs) {
      const writer = writers.get(output);
      writer?.commit();
      if (writer) log.info(`Wrote ${counted(writer.readCount, 'read')} to ${path}`);
      else log.warn(`No read is left for ${path}, so it is not written.`);
    }
    return writers.size;
  } finally {
    for (const writer of writers.values()) writer.discard();
  }
}

async function writeAll(
  plan: Plan,
  paths: string[],
  outputsOf: (number: number) => number[],
  options: CopyOptions,
): Promise<void> {
  const outputs = [...paths.entries()];
  let written = 0;
  for (let first = 0; first < outputs.length; first += OUTPUTS_AT_ONCE) {
    const some = new Map(outputs.slice(first, first + OUTPUTS_AT_ONCE));
    written += await writeOutputs(plan, some, outputsOf, options);
  }
  if (written === 0) throw new InputError('There is no read to write. Check the inputs.');
}

export async function copyAll(
  inputs: string[],
  output: string,
  options: CopyOptions,
): Promise<void> {
  checkOutput(output, inputs, options.forceOverwrite);
  const plan = await planCopy(inputs, new ReadIdTable(), options);
  await writeAll(plan, [output], () => [0], options);
}

export async function copySelected(
  inputs: string[],
  selection: Selection,
  options: CopyOptions,
): Promise<void> {
  const { ids, outputs, source } = selection;
  if (ids.size === 0)
    throw badFile(source, 'it lists no read', 'Check that this is the right file.');
  for (const output of outputs) checkOutput(output, [...inputs, source], options.forceOverwrite);
  const plan = await planCopy(inputs, ids, options);

  const missing = ids.size - plan.found.reduce((sum, flag) => sum + flag, 0);
  if (missing > 0) {
    const example = formatUuid(ids.bytesOf(plan.found.indexOf(0)));
    const share = `${grouped(missing)} of its ${counted(ids.size, 'read')}`;
    const cause = `no input holds ${share}, such as ${example}`;
    if (missing === ids.size) throw badFile(source, cause, 'Check that they are of the same run.');
    const remedy = "Pass --missing-ok to go on. A split read lies under its parent's id.";
    if (!options.missingOk) throw badFile(source, cause, remedy);
    log.warn(`${source}: ${cause}.`);
  }
  await writeAll(plan, outputs, (number) => selection.outputsOf(number), options);
}
