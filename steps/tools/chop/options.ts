// The one-letter forms are pychopper's.
import { declareOptions, type OptionValues } from '../../lib/options/declare.ts';
import { orientOptions } from '../../lib/options/orient.ts';

export const chopOptions = declareOptions({
  reads: {
    type: 'path',
    positional: true,
    required: true,
    description: 'Untrimmed reads: FASTQ, gzipped or not, BAM or SAM, or a folder of them',
  },
  output: {
    type: 'path',
    positional: true,
    description: 'FASTQ of the full-length reads; standard output by default',
  },
  kit: { ...orientOptions.kit, alias: 'k', default: 'PCS109' },
  primers: { ...orientOptions.primers, alias: 'b' },
  config: {
    type: 'path',
    alias: 'c',
    description: 'File with the primer pairs of each strand, such as +:SSP,-VNP|-:VNP,-SSP',
  },
  protocol: {
    type: 'string',
    alias: 'x',
    description: 'DCS109: take direct cDNA reads that have the VNP at both ends',
  },
  cutoff: {
    type: 'number',
    alias: 'q',
    minimum: 0,
    description:
      "For edlib, the share of a primer's score that may be lost; for phmm, the largest E-value. " +
      'Tuned by default',
  },
  tuneReads: {
    type: 'number',
    alias: 'Y',
    default: 10_000,
    description: 'Reads to tune the cutoff on',
  },
  tuneSteps: {
    type: 'integer',
    alias: 'L',
    default: 30,
    minimum: 1,
    maximum: 100_000,
    description: 'Cutoffs to try',
  },
  minQuality: {
    type: 'number',
    alias: 'Q',
    default: 7,
    description: 'Least mean quality of a read',
  },
  minLength: {
    type: 'integer',
    alias: 'z',
    default: 50,
    description: 'Least length of a segment',
  },
  keepPrimers: { type: 'boolean', alias: 'p', description: 'Trim up to the primers and keep them' },
  umi: { type: 'boolean', alias: 'U', description: 'Add the UMI to the name' },
  bamTags: {
    type: 'boolean',
    alias: 'y',
    description: 'Write comment, strand and UMI as SAM tags, for minimap2 -y',
  },
  rescued: { type: 'path', alias: 'w', description: 'FASTQ of the segments of fused reads' },
  unclassified: { type: 'path', alias: 'u', description: 'FASTQ of reads without a primer pair' },
  tooShort: { type: 'path', alias: 'l', description: 'FASTQ of segments under --min-length' },
  lowQuality: { type: 'path', alias: 'K', description: 'FASTQ of reads under --min-quality' },
  stats: { type: 'path', alias: 'S', default: 'pychopper.tsv', description: 'Statistics table' },
  perRead: { type: 'path', alias: 'D', description: "Table of each read's segments" },
  hits: { type: 'path', alias: 'A', description: 'BED file of the primers found' },
  threads: {
    type: 'integer',
    alias: 't',
    minimum: 1,
    description: 'Threads; by default one a core, up to 4',
  },
  batchSize: {
    type: 'integer',
    alias: 'B',
    default: 1000,
    minimum: 0,
    description: 'Most reads handed to a thread at once',
  },
  method: {
    type: 'string',
    alias: 'm',
    choices: ['edlib', 'phmm'],
    description: 'Find primers by edit distance (edlib, the default) or by profile HMM (phmm)',
  },
  hmm: {
    type: 'path',
    alias: 'g',
    description: 'HMMER3 file of your own profiles; implies -m phmm',
  },
  pdf: {
    type: 'path',
    alias: 'r',
    description: 'Report with charts: HTML if the name ends in .html, else PDF',
  },
});

export type ChopOptions = OptionValues<typeof chopOptions>;
