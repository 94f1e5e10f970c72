// The options that say which reads are one molecule.
import { declareOptions } from './declare.ts';

export const umiOption = declareOptions({
  umi: {
    type: 'boolean',
    description:
      'Count the PCR copies of a molecule once, by the UMI in the RX tag or the sequence',
  },
});
