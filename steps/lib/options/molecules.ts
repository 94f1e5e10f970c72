// The options that say which reads are one molecule.
import { declareOptions } from './declare.ts';

export const umiOption = declareOptions({
  umi: {
    type: 'boolean',
    description:
      'Count the PCR copies of a molecule once, by the UMI in the RX tag or the sequence',
  },
});

export const pairsOption = declareOptions({
  pairs: {
    type: 'path',
    description:
      'Count the two strands of a duplex once: a pair_ids file, or a folder with pair_ids_filtered.txt files',
  },
});
