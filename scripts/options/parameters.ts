// The pipeline's parameters: the stages' own options, and the few that only Nextflow has.
import { existsSync } from 'node:fs';
import { readJson } from '../../steps/lib/files/json.ts';
import { basecallOptions } from '../../steps/lib/options/basecall.ts';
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
  tailDesignOption,
} from '../../steps/lib/options/calling.ts';
import type { OptionSpecs } from '../../steps/lib/options/declare.ts';
import { exportOption } from '../../steps/lib/options/export.ts';
import { levelOption } from '../../steps/lib/options/level.ts';
import { deviceOption, modelOptions } from '../../steps/lib/options/model.ts';
import { nextflowOptions } from '../../steps/lib/options/nextflow.ts';
import { orientOptions } from '../../steps/lib/options/orient.ts';
import { outdirOption } from '../../steps/lib/options/run.ts';
import { packageFile } from '../../steps/lib/package.ts';

export const RELEASE_FILE = packageFile('containers/release.json');

/** A release's commit lists its images, and their registry is then the default. */
function withReleaseDefaults(options: typeof nextflowOptions): OptionSpecs {
  if (!existsSync(RELEASE_FILE)) return options;
  const [image] = Object.keys(readJson<object>(RELEASE_FILE));
  const registry = image!.slice(0, image!.lastIndexOf('/'));
  return { ...options, containerRegistry: { ...options.containerRegistry, default: registry } };
}

export const NEXTFLOW_ONLY = withReleaseDefaults(nextflowOptions);

/** In the order of --help and of the docs. */
export const GROUPS: Record<string, OptionSpecs> = {
  'Input and output': { ...inputOptions, ...outdirOption, ...exportOption },
  Basecalling: basecallOptions,
  'Calling residues': without(
    { ...splitOptions, ...extractOptions, ...mergeOptions },
    'annotation',
    'level',
  ),
  Model: { ...modelOptions, ...deviceOption },
  cDNA: orientOptions,
  Analysis: without(analysisOptions, 'minMapq', 'noPassOnly'),
  'Nextflow only': NEXTFLOW_ONLY,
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
    ...tailDesignOption,
    library: splitOptions.library,
    ...orientOptions,
    ...exportOption,
    // Checked here, before heavy work. The pipeline itself sees to it that these files exist.
    ...without(analysisOptions, 'annotation', 'whitelist', 'reference', 'features'),
  },
  basecall: basecallOptions,
  align: { reference: reclassifyOptions.reference, ...levelOption, ...badFilesOption },
  index: badFilesOption,
  split: {
    ...without(splitOptions, 'library', 'tailDesign'),
    reference: reclassifyOptions.reference,
    ...orientOptions,
  },
  model: modelOptions,
  orient: orientOptions,
  extract: extractOptions,
  classify: deviceOption,
  merge: mergeOptions,
  import: prefixOption,
  annotate: annotateOptions,
  reclassify: reclassifyOptions,
  compare: compareOptions,
  export: { ...exportOption, reference: reclassifyOptions.reference, ...badFilesOption },
  report: {},
  publish: {},
};
