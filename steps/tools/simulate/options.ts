import { InputError } from '../../lib/errors.ts';
import { declareOptions, type OptionValues } from '../../lib/options/declare.ts';
import { LIBRARIES } from '../../lib/exchange/sheet.ts';

export const USUAL_UMI_ERRORS = 0.03;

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
  copies: {
    type: 'number',
    minimum: 1,
    maximum: 1000,
    description: 'PCR duplicates of cDNA: the mean number of copies of a molecule that are read',
  },
  umiErrors: {
    type: 'number',
    minimum: 0,
    maximum: 1,
    description: `The share of a UMI's bases that are misread; ${USUAL_UMI_ERRORS} if not given`,
  },
  duplex: {
    type: 'number',
    minimum: 0,
    maximum: 1,
    description: 'The share of cDNA strands that their other strand follows through the pore',
  },
  duplexTags: {
    type: 'boolean',
    description: "Mark the pairs of --duplex with Dorado's dx tag, and add its duplex records",
  },
});

export type Settings = OptionValues<typeof simulateOptions>;

/** Whether reads can share a molecule, so that the truth has to name it. */
export function knowsMolecules({ copies, umiErrors, duplex }: Settings): boolean {
  return (copies ?? umiErrors ?? duplex) !== undefined;
}

export function checkSettings(settings: Settings): void {
  if (knowsMolecules(settings) && settings.library !== 'cdna') {
    throw new InputError(
      '--copies, --umi-errors and --duplex describe cDNA, and the library is direct RNA. Add --library cdna.',
    );
  }
  if (settings.duplexTags && !settings.duplex) {
    throw new InputError('--duplex-tags has no pairs to mark. Add --duplex, such as --duplex 0.2.');
  }
}
