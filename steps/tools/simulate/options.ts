import { declareOptions, type OptionValues } from '../../lib/options/declare.ts';
import { LIBRARIES } from '../../lib/exchange/sheet.ts';

export const simulateOptions = declareOptions({
  reads: {
    type: 'integer',
    default: 9000,
    minimum: 6,
    maximum: 1e9,
    description: 'Reads in all six samples together',
  },
  seed: { type: 'integer', default: 1, description: 'The same seed gives the same experiment' },
  transcripts: {
    type: 'integer',
    default: 16,
    minimum: 6,
    maximum: 99_999,
    description: 'Number of transcripts; three of them differ between the groups',
  },
  library: {
    type: 'string',
    choices: LIBRARIES,
    default: 'drs',
    description: 'Direct RNA or cDNA',
  },
  primers: {
    type: 'string',
    choices: ['trimmed', 'untrimmed', 'mixed'],
    default: 'mixed',
    description: 'The state of cDNA reads; mixed leaves the second replicate of a group untrimmed',
  },
  cdnaResidues: {
    type: 'string',
    choices: ['levels', 'outlines'],
    default: 'levels',
    description:
      "Residues in cDNA tails: R10.4.1's k-mer levels, or RNA's outlines, which the networks know",
  },
  doradoVersion: {
    type: 'string',
    choices: ['1.0.0', '1.4.0', '2.1.0'],
    default: '1.4.0',
    description: 'The release to imitate; before 2.1.0, split cDNA reads are off by 10 samples',
  },
  unaligned: { type: 'boolean', description: 'Write the reads without alignments' },
});

export type Settings = OptionValues<typeof simulateOptions>;
