// The options of a whole run.
import { analysisOptions } from './analysis.ts';
import { basecallOptions } from './basecall.ts';
import { extractOptions, inputOptions, mergeOptions, splitOptions } from './calling.ts';
import { declareOptions, type OptionValues } from './declare.ts';
import { exportOption } from './export.ts';
import { deviceOption, modelOptions } from './model.ts';
import { orientOptions } from './orient.ts';

export const outdirOption = declareOptions({
  outdir: { type: 'path', default: 'results', description: 'Folder for the results' },
});

/** Nextflow has its own settings for these. */
export const oneMachineOptions = declareOptions({
  threads: { type: 'integer', minimum: 1, description: 'Worker threads; by default one a core' },
  cleanup: {
    type: 'boolean',
    description: 'When done, remove the finished chunks that a rerun would reuse',
  },
});

export const runOptions = declareOptions({
  ...inputOptions,
  ...outdirOption,
  ...exportOption,
  ...oneMachineOptions,
  ...basecallOptions,
  ...splitOptions,
  ...extractOptions,
  ...mergeOptions,
  ...modelOptions,
  ...deviceOption,
  ...orientOptions,
  ...analysisOptions,
});

export type RunOptions = OptionValues<typeof runOptions>;
