import { reclassifyOptions } from '../../lib/options/analysis.ts';
import {
  extractOptions,
  inputOptions,
  mergeOptions,
  splitOptions,
} from '../../lib/options/calling.ts';
import { declareOptions, type OptionValues } from '../../lib/options/declare.ts';
import { deviceOption } from '../../lib/options/model.ts';
import { orientOptions } from '../../lib/options/orient.ts';
import { oneMachineOptions } from '../../lib/options/run.ts';

/** These mean what they do in `foxtail run`. */
export const callingOptions = declareOptions({
  ...inputOptions,
  ...oneMachineOptions,
  ...splitOptions,
  ...extractOptions,
  ...mergeOptions,
  ...deviceOption,
  ...orientOptions,
  reference: reclassifyOptions.reference,
});

export const calibrateOptions = declareOptions({
  standards: {
    type: 'path',
    description:
      'Table of known_tail by sample, contig or both; by default --input has that column',
  },
  model: {
    type: 'paths',
    description: 'The callers to measure; by default builtin, pore, and ninetails if it is fetched',
  },
  fit: {
    type: 'boolean',
    description:
      "Fit the pore caller's levels and threshold to half of the reads; judge on the rest",
  },
  maxFalseCalls: {
    type: 'number',
    minimum: 0,
    description: 'With --fit: take the lowest threshold with at most these per 1,000 nt of pure A',
  },
  outdir: { type: 'path', default: 'calibration', description: 'Folder for the results' },
  ...callingOptions,
});

export type CalibrateOptions = OptionValues<typeof calibrateOptions>;
