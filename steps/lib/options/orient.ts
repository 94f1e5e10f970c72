import { KIT_NAMES } from '../primers/kits.ts';
import { declareOptions, type OptionValues } from './declare.ts';

export const orientOptions = declareOptions({
  kit: {
    type: 'string',
    choices: KIT_NAMES,
    // Dorado looks for this kit's primers whatever the library.
    default: 'PCS114',
    description: 'The kit whose primers orient cDNA reads',
  },
  primers: {
    type: 'path',
    description: 'FASTA of your own cDNA primers, named SSP and VNP, in place of --kit',
  },
});

export type OrientOptions = OptionValues<typeof orientOptions>;
