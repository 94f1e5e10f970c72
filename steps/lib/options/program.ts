import { describeLimit, needsRestart, RAISE_LIMIT, restartSparingly } from '../address-space.ts';
import { tuneEngine } from '../engine.ts';
import { codeOf, InputError, messageOf } from '../errors.ts';
import { hideSecrets } from '../remote/location.ts';
import type { OptionSpecs, OptionValues } from './declare.ts';
import { parseArguments, type CommandLine } from './parse.ts';

/** Something that can be run with command-line arguments. */
export type Program = (argv: string[]) => Promise<void>;

export function defineProgram<const Specs extends OptionSpecs>(
  definition: CommandLine<Specs> & { run: (options: OptionValues<Specs>) => unknown },
): Program {
  return async (argv) => {
    await definition.run(parseArguments(definition, argv));
  };
}

export interface Subcommand {
  summary: string;
  load: () => Program | Promise<Program>;
}

/** A program whose first argument chooses another. Only the chosen one is loaded. */
export function defineCommands(
  name: string,
  summary: string,
  commands: Record<string, Subcommand>,
): Program {
  const width = Math.max(...Object.keys(commands).map((command) => command.length));
  const epilogue = Object.entries(commands)
    .map(([command, entry]) => `  ${name} ${command.padEnd(width)}  ${entry.summary}`)
    .reduce((text, line) => `${text}\n${line}`, 'Commands:');

  return async (argv) => {
    const [first = '', ...rest] = argv;
    if (Object.hasOwn(commands, first)) return (await commands[first]!.load())(rest);
    // -h, --help and --version end the process here.
    if (first.startsWith('-')) parseArguments({ name, summary, options: {}, epilogue }, [first]);
    throw new InputError(`${first ? `"${first}" is not` : 'Name'} a command.\n${epilogue}`);
  };
}

const WRITE_REMEDIES: Record<string, string> = {
  ENOSPC: 'The disk is full. Free some space and run the same command again.',
  EDQUOT: 'The disk quota is used up. Free some space and run the same command again.',
  EFBIG: 'A limit on file size was reached. Raise it and run the same command again.',
  EROFS: 'That file system is read-only. Choose another output folder.',
  EACCES: 'Check the permissions, or choose another output folder.',
};

function describeFailure(error: unknown): string {
  if (error instanceof InputError) return error.message;
  const remedy = WRITE_REMEDIES[codeOf(error) ?? ''];
  if (remedy) return `${messageOf(error)}. ${remedy}`;
  const limit = describeLimit();
  const text = (error instanceof Error && error.stack) || messageOf(error);
  return limit ? `${text}\n${limit} ${RAISE_LIMIT}` : text;
}

/** 2 for bad input, 104 for a lost connection, which Nextflow retries, and 1 for the rest. */
function statusOf(error: unknown): number {
  if (codeOf(error) === 'ECONNRESET') return 104;
  return error instanceof InputError ? 2 : 1;
}

/** Runs a program as the whole process. */
export async function main(program: Program): Promise<void> {
  if (needsRestart()) {
    process.exitCode = await restartSparingly();
    return;
  }
  tuneEngine();
  // ONNX Runtime would report to its maker. Only the main thread can set what native code reads.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  // A GPU would multiply with 10 bits of precision, too few for a convolution by tiles.
  process.env.NVIDIA_TF32_OVERRIDE = '0';
  // A closed pipe, as in `foxtail pod5 view | head`, is no failure.
  process.stdout.on('error', (error) => process.exit(codeOf(error) === 'EPIPE' ? 0 : 1));
  try {
    await program(process.argv.slice(2));
  } catch (error) {
    process.stderr.write(`Error: ${hideSecrets(describeFailure(error))}\n`);
    process.exitCode = statusOf(error);
  }
}
