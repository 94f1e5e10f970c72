// The options that say whose tail a read's is. Several stages take each.
import { LEVELS } from '../exchange/results/level.ts';
import { declareOptions } from './declare.ts';

export const levelOption = declareOptions({
  level: {
    type: 'string',
    choices: LEVELS,
    default: 'transcript',
    description: 'Count reads by transcript, by gene, or by poly(A) site on a genome',
  },
});

export const annotationOption = declareOptions({
  annotation: { type: 'path', description: 'GTF or GFF3 file, plain or gzipped' },
});

/** Applied to reads in split, and to finished tables in annotate. */
export const readFilterOptions = declareOptions({
  minMapq: {
    type: 'integer',
    default: 1,
    minimum: 0,
    description: 'Leave mapped reads under this MAPQ unclassified',
  },
  noPassOnly: { type: 'boolean', description: 'Also analyse reads that are tagged SUFFCLIP' },
});
