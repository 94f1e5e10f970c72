/** Runs that between them write every kind of table, column and key that was released. */
export const RUNS = {
  'direct RNA': {
    simulate: '--reads 2400 --transcripts 6',
    run: '--input samplesheet.csv --annotation annotation.gtf --control WT_3',
  },
  'found tails': {
    simulate: '--reads 360 --transcripts 6',
    run: '--reads WT_1/calls.bam --pod5 WT_1/pod5 --find-tails',
  },
  cDNA: {
    simulate: '--reads 360 --transcripts 6 --library cdna --cdna-residues outlines',
    run: '--reads WT_2/calls.bam --pod5 WT_2/pod5 --model builtin',
  },
};
