// The options of the stages that go from the samples' tables to findings.
import { ADJUSTMENTS, BASES, TAIL_FITS } from '../exchange/results/analysis.ts';
import { declareOptions, type OptionValues } from './declare.ts';
import { annotationOption, levelOption, readFilterOptions } from './level.ts';
import { pairsOption } from './molecules.ts';

export const MARTS = ['ensembl', 'plants', 'fungi', 'metazoa', 'protists'] as const;
export type Mart = (typeof MARTS)[number];

const speciesOption = declareOptions({
  species: {
    type: 'string',
    description:
      "Such as mmusculus: fetch ninetails' whitelist, and ask BioMart if there is no --annotation",
  },
});

export const annotateOptions = declareOptions({
  ...annotationOption,
  ...levelOption,
  ...readFilterOptions,
  ...speciesOption,
  mart: {
    type: 'string',
    choices: MARTS,
    description: 'The BioMart that holds --species; by default told from the species',
  },
  biomartUrl: { type: 'string', description: 'The martservice URL of a BioMart mirror or archive' },
});

export const reclassifyOptions = declareOptions({
  whitelist: {
    type: 'path',
    description:
      "Transcripts that reclassification leaves alone: a list of ids, or ninetails' RData",
  },
  ...speciesOption,
  reference: {
    type: 'path',
    description: 'FASTA to align the reads to; a transcript FASTA also gives the whitelist',
  },
  reclassify: {
    type: 'string',
    choices: ['experiment', 'ninetails'],
    default: 'experiment',
    description: 'Learn its rule from all samples together, or from each alone as ninetails does',
  },
});

export const BUILT_IN_FEATURES = 'builtin';

export const compareOptions = declareOptions({
  groupingFactor: {
    type: 'string',
    default: 'group',
    description: 'The sheet column that holds the conditions',
  },
  condition1: {
    type: 'string',
    description: 'The reference condition; of two, the first in the sheet by default',
  },
  condition2: {
    type: 'string',
    description: 'The condition to compare with it; by default every other one',
  },
  design: {
    type: 'string',
    description: 'Sheet columns to allow for, such as "~ batch + numeric(age) + group"',
  },
  noNormalise: {
    type: 'boolean',
    description: 'Test absolute changes, and not those relative to the typical transcript',
  },
  ...pairsOption,
  base: {
    type: 'string',
    choices: BASES,
    description: 'Test only this residue, and take the findings from it',
  },
  minReads: {
    type: 'integer',
    default: 0,
    minimum: 0,
    description: 'Test a transcript only if each condition has this many reads',
  },
  minNonaReads: {
    type: 'integer',
    default: 0,
    minimum: 0,
    description: "Test a transcript's residues only if a condition has this many decorated reads",
  },
  alpha: {
    type: 'number',
    default: 0.05,
    minimum: 0,
    maximum: 1,
    description: 'Call a result significant if its adjusted p-value is below this',
  },
  adjust: {
    type: 'string',
    choices: ADJUSTMENTS,
    default: 'bh',
    description:
      'How p-values are adjusted for the number of transcripts; dbh holds one FDR over all comparisons',
  },
  dropOutliers: {
    type: 'boolean',
    description: "Let a transcript's length test drop one aberrant sample, and allow for that",
  },
  features: {
    type: 'string',
    bare: BUILT_IN_FEATURES,
    description:
      "Find what predicts residues: alone, the 4-mers at the 3' ends of --reference; or also a table of your own numbers",
  },
  reference: reclassifyOptions.reference,
  control: {
    type: 'string',
    description: 'A pure-A spike-in contig or control sample, reported as background',
  },
  permutations: {
    type: 'integer',
    default: 1000,
    minimum: 200,
    maximum: 1_000_000,
    description: 'Most permutations for a transcript in the tail-length test',
  },
  tailFit: {
    type: 'string',
    choices: TAIL_FITS,
    default: 'gpd',
    description: 'Source of small permutation p-values: a generalised Pareto or gamma fit, or none',
  },
  seed: {
    type: 'integer',
    default: 1,
    description: 'Seed of the permutations, and of all other draws of the tests',
  },
});

export const analysisOptions = declareOptions({
  ...annotateOptions,
  ...reclassifyOptions,
  skipReclassify: { type: 'boolean', description: 'Compare the calls as they are' },
  ...compareOptions,
});

/** What every stage that works on the whole experiment is given. */
export const experimentOptions = declareOptions({
  sheet: { type: 'path', required: true, description: 'samples.json' },
  sampleDirs: {
    type: 'paths',
    required: true,
    description: "The samples' folders, in sheet order",
  },
  outdir: { type: 'path', required: true, description: 'Folder to write to' },
});

export type AnnotateOptions = OptionValues<typeof annotateOptions>;
export type ReclassifyOptions = OptionValues<typeof reclassifyOptions>;
export type CompareOptions = OptionValues<typeof compareOptions>;
export type AnalysisOptions = OptionValues<typeof analysisOptions>;
