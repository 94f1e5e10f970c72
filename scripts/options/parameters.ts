// The pipeline's parameters: the stages' own options, and the few that only Nextflow has.
import {
  analysisOptions,
  annotateOptions,
  compareOptions,
  reclassifyOptions,
} from '../../steps/lib/options/analysis.ts';
import {
  badFilesOption,
  extractOptions,
  findTailsOption,
  inputOptions,
  mergeOptions,
  prefixOption,
  splitOptions,
} from '../../steps/lib/options/calling.ts';
import { declareOptions, type OptionSpecs } from '../../steps/lib/options/declare.ts';
import { levelOption } from '../../steps/lib/options/level.ts';
import { deviceOption, modelOptions } from '../../steps/lib/options/model.ts';
import { orientOptions } from '../../steps/lib/options/orient.ts';
import { outdirOption } from '../../steps/lib/options/run.ts';
import { VERSION } from '../../steps/lib/package.ts';

export const nextflowOptions = declareOptions({
  containerRegistry: {
    type: 'string',
    default: 'localhost',
    description: 'Where the images were pushed; the default names those built on this machine',
  },
  containerTag: { type: 'string', default: VERSION, description: 'Tag of the images' },
  queue: { type: 'string', description: 'Slurm partition or AWS Batch queue' },
  gpuQueue: { type: 'string', description: 'The same for classify under the gpu profile' },
  gpuType: {
    type: 'string',
    description: 'Kind of GPU on Slurm (any by default) or Google Batch (nvidia-tesla-t4)',
  },
  awsCli: { type: 'string', description: "Path of the AWS CLI on AWS Batch's machines" },
  simulate: { type: 'boolean', description: 'Simulate the samples, as the test profile does' },
  help: { type: 'boolean', description: 'List the parameters and stop' },
  version: { type: 'boolean', description: 'Print the version and stop' },
});

/** In the order of --help and of the docs. */
export const GROUPS: Record<string, OptionSpecs> = {
  'Input and output': { ...inputOptions, ...outdirOption },
  'Calling residues': without(
    { ...splitOptions, ...extractOptions, ...mergeOptions },
    'annotation',
    'level',
  ),
  Model: { ...modelOptions, ...deviceOption },
  cDNA: orientOptions,
  Analysis: without(analysisOptions, 'minMapq', 'noPassOnly'),
  'Nextflow only': nextflowOptions,
};

function without(options: OptionSpecs, ...keys: string[]): OptionSpecs {
  return Object.fromEntries(Object.entries(options).filter(([key]) => !keys.includes(key)));
}

/** The parameters that each stage is handed. A module passes --input and --library itself. */
export const STAGE_OPTIONS: Record<string, OptionSpecs> = {
  simulate: { library: splitOptions.library },
  sheet: {
    ...without(inputOptions, 'input'),
    ...findTailsOption,
    library: splitOptions.library,
    ...orientOptions,
    // Checked here, before heavy work. The pipeline itself sees to it that these files exist.
    ...without(analysisOptions, 'annotation', 'whitelist', 'reference'),
  },
  align: { reference: reclassifyOptions.reference, ...levelOption, ...badFilesOption },
  index: badFilesOption,
  split: without(splitOptions, 'library'),
  model: modelOptions,
  orient: orientOptions,
  extract: extractOptions,
  classify: deviceOption,
  merge: mergeOptions,
  import: prefixOption,
  annotate: annotateOptions,
  reclassify: reclassifyOptions,
  compare: compareOptions,
  report: {},
};
