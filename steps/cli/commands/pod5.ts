import { InputError } from '../../lib/errors.ts';
import { declareOptions, type OptionSpecs, type OptionValues } from '../../lib/options/declare.ts';
import { defineCommands, defineProgram, type Subcommand } from '../../lib/options/program.ts';
import { checkFiles } from '../../tools/pod5/check.ts';
import { copyAll, copySelected } from '../../tools/pod5/copy.ts';
import { checkOutput, findInputs } from '../../tools/pod5/inputs.ts';
import { selectByColumn, selectListed } from '../../tools/pod5/selection.ts';
import { chooseColumns, printView, writeView } from '../../tools/pod5/view.ts';

const { inputs, output, forceOverwrite } = declareOptions({
  inputs: {
    type: 'paths',
    positional: true,
    required: true,
    description: 'Files, or folders to search at any depth',
  },
  output: { type: 'path', alias: 'o', required: true, description: 'The POD5 file to write' },
  forceOverwrite: { type: 'boolean', alias: 'f', description: 'Replace an output that exists' },
});

const copyOptions = declareOptions({
  inputs,
  forceOverwrite,
  skipDamaged: { type: 'boolean', description: 'Leave out reads whose signal is damaged' },
  skipDuplicates: { type: 'boolean', description: 'Keep the first of reads that share an id' },
});

const selectOptions = declareOptions({
  ...copyOptions,
  idColumn: { type: 'string', description: 'The column of read ids, if not read_id or readname' },
  missingOk: { type: 'boolean', alias: 'M', description: 'Go on if some reads are in no input' },
});

function tool<const Specs extends OptionSpecs>(
  name: string,
  summary: string,
  options: Specs,
  run: (values: OptionValues<Specs>) => Promise<void>,
): [string, Subcommand] {
  const definition = { name: `foxtail pod5 ${name}`, summary, options, run };
  return [name, { summary, load: () => defineProgram(definition) }];
}

const view = tool(
  'view',
  'List the reads as a table',
  {
    inputs,
    include: { type: 'string', alias: 'i', description: 'Only these columns, comma-separated' },
    ids: { type: 'boolean', alias: 'I', description: 'Only the read_id column' },
    output: { type: 'path', alias: 'o', description: 'Write the table to this file' },
    forceOverwrite,
  },
  async (options) => {
    if (options.ids && options.include) throw new InputError('Give --ids or --include, not both.');
    const columns = chooseColumns(options.ids ? 'read_id' : options.include);
    const paths = findInputs(options.inputs, 'pod5', 'fast5');
    if (options.output === undefined) return printView(paths, columns);
    checkOutput(options.output, paths, options.forceOverwrite);
    return writeView(paths, columns, options.output);
  },
);

const check = tool(
  'check',
  'Decode every read, and name every damaged file',
  { inputs, quick: { type: 'boolean', description: 'Read no signal: finds truncated files' } },
  (options) => checkFiles(findInputs(options.inputs, 'pod5', 'fast5'), options.quick),
);

const filter = tool(
  'filter',
  'Copy the listed reads to a new file',
  {
    ids: { type: 'path', alias: 'i', required: true, description: 'One id a line, or a table' },
    output,
    ...selectOptions,
  },
  async (options) => {
    const paths = findInputs(options.inputs, 'pod5');
    const selection = await selectListed(options.ids, options.idColumn, options.output);
    await copySelected(paths, selection, options);
  },
);

const subset = tool(
  'subset',
  "Write one file for each value of a table's column",
  {
    table: { type: 'path', required: true, description: 'CSV or TSV with a column of read ids' },
    column: { type: 'string', alias: 'c', required: true, description: 'The column to split by' },
    outdir: { type: 'path', alias: 'o', required: true, description: 'The folder to write to' },
    ...selectOptions,
  },
  async (options) => {
    const paths = findInputs(options.inputs, 'pod5');
    await copySelected(paths, await selectByColumn(options.table, options), options);
  },
);

const merge = tool('merge', 'Join POD5 files', { output, ...copyOptions }, (options) =>
  copyAll(findInputs(options.inputs, 'pod5'), options.output, options),
);

const convert = tool('convert', 'Convert fast5 to POD5', { output, ...copyOptions }, (options) =>
  copyAll(findInputs(options.inputs, 'fast5'), options.output, options),
);

export const program = defineCommands(
  'foxtail pod5',
  'View, check, filter, subset, merge and convert signal files',
  Object.fromEntries([view, check, filter, subset, merge, convert]),
);
