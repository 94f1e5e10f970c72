// The pipeline's parameters: the options of a run, and the few that only Nextflow has.
import { InputError, manyProblems } from '../errors.ts';
import { VERSION } from '../package.ts';
import { declareOptions, parameterName, type OptionSpec, type OptionValues } from './declare.ts';
import { toValue } from './parse.ts';
import { oneMachineOptions, runOptions, type RunOptions } from './run.ts';

export const nextflowOptions = declareOptions({
  containerRegistry: {
    type: 'string',
    default: 'localhost',
    description: 'Where the images were pushed; localhost names those built on this machine',
  },
  containerTag: { type: 'string', default: VERSION, description: 'Tag of the images' },
  containerDigests: {
    type: 'path',
    description: 'Pins your images: the file that `npm run containers` wrote with --push',
  },
  doradoImage: { type: 'string', description: 'An image that holds Dorado, for --basecall' },
  queue: { type: 'string', description: 'Slurm partition or AWS Batch queue' },
  gpuQueue: {
    type: 'string',
    description: 'The same for Dorado, and for classify under the gpu profile',
  },
  gpuType: {
    type: 'string',
    description: 'Kind of GPU on Slurm (any by default) or Google Batch (nvidia-tesla-t4)',
  },
  awsCli: { type: 'string', description: "Path of the AWS CLI on AWS Batch's machines" },
  simulate: { type: 'boolean', description: 'Simulate the samples, as the test profile does' },
  help: { type: 'boolean', description: 'List the parameters and stop' },
  version: { type: 'boolean', description: 'Print the version and stop' },
});

export type Parameters = RunOptions & OptionValues<typeof nextflowOptions>;

const SAMPLE_OPTIONS = ['input', 'reads', 'pod5', 'fast5'] as const;

function parseParameter(name: string, spec: OptionSpec, text: unknown): unknown {
  if (text === undefined || text === null) return toValue(name, spec, undefined);
  if (typeof text !== 'string') throw new InputError(`--${name} takes a single value.`);
  if (spec.type === 'boolean') {
    if (text === 'true' || text === 'false') return text === 'true';
    throw new InputError(`--${name} takes true, false or no value, not "${text}".`);
  }
  if (text && spec.choices && !spec.choices.includes(text)) {
    throw new InputError(`--${name} takes one of ${spec.choices.join(', ')}, not "${text}".`);
  }
  return toValue(name, spec, text);
}

/** From text by parameter name, as Nextflow hands it over. Every fault is named at once. */
export function parseParameters(given: Record<string, unknown>): Parameters {
  const problems: string[] = [];
  const values: Record<string, unknown> = {};
  for (const [key, spec] of Object.entries({ ...runOptions, ...nextflowOptions })) {
    if (key in oneMachineOptions) continue;
    try {
      values[key] = parseParameter(parameterName(key), spec, given[parameterName(key)]);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      problems.push(error.message);
    }
  }
  for (const key of SAMPLE_OPTIONS.filter((key) => values.simulate && values[key])) {
    problems.push(`--${key} cannot be used with the test profile, which simulates its samples.`);
  }
  if (problems.length === 0) return values as Parameters;
  throw manyProblems('Some parameters are wrong; --help lists them all:', problems);
}
