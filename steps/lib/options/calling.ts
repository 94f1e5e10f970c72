// The options of the stages that go from signal to a sample's tables.
import { LIBRARIES } from '../exchange/sheet.ts';
import { declareOptions } from './declare.ts';
import { annotationOption, levelOption, readFilterOptions } from './level.ts';
import { umiOption } from './molecules.ts';

export const inputOptions = declareOptions({
  input: { type: 'path', description: 'Sample sheet: CSV, TSV, YAML or an Excel workbook (.xlsx)' },
  reads: {
    type: 'path',
    several: true,
    description:
      'Dorado BAM, SAM, CRAM, tagged FASTQ or summary, or a nanopolish, tailfindr or Lachesis table; a file or a folder',
  },
  pod5: {
    type: 'path',
    several: true,
    description:
      'POD5 file, or a folder searched at any depth; without it, only tail lengths are measured',
  },
  fast5: { type: 'path', several: true, description: 'fast5 file or folder, in place of --pod5' },
  sample: { type: 'string', description: 'Name of the sample given by --reads and --pod5' },
});

export const findTailsOption = declareOptions({
  findTails: {
    type: 'boolean',
    description: 'Find direct RNA tails in the signal, in place of any coordinates in the reads',
  },
});

export const tailDesignOption = declareOptions({
  tailDesign: {
    type: 'string',
    description: 'A segmented tail from 5′ to 3′, such as A30-GCATATGACT-A70, or CONTIG=DESIGN',
  },
});

export const badFilesOption = declareOptions({
  skipBadFiles: { type: 'boolean', description: 'Warn of damaged input files and go on' },
});

export const prefixOption = declareOptions({
  prefix: {
    type: 'string',
    description: "Put this and an underscore before a sample's file names",
  },
});

export const splitOptions = declareOptions({
  library: {
    type: 'string',
    choices: LIBRARIES,
    description:
      'Direct RNA or cDNA; by default told from the basecall model, the kit or the flow cell',
  },
  partSize: { type: 'integer', default: 40_000, minimum: 1, description: 'Most reads in a chunk' },
  ...readFilterOptions,
  ...levelOption,
  decisions: {
    type: 'path',
    description:
      "Adaptive sampling: MinKNOW's AS_decisions.csv, readfish's list of unblocked reads, or RISER's CSV",
  },
  excludeRejected: {
    type: 'boolean',
    description: 'Leave reads that --decisions rejected unclassified',
  },
  ...findTailsOption,
  ...tailDesignOption,
  ...umiOption,
  ...badFilesOption,
});

export const extractOptions = declareOptions({
  basecallGroup: {
    type: 'string',
    default: 'Basecall_1D_000',
    description: 'The analysis in fast5 files that holds the move table',
  },
});

export const mergeOptions = declareOptions({
  noQc: { type: 'boolean', description: 'Keep calls within 2 nt of either end of the tail' },
  minProbability: {
    type: 'number',
    default: 0,
    minimum: 0,
    maximum: 1,
    description: 'Drop calls whose class has a lower probability',
  },
  ...annotationOption,
  ...levelOption,
  ...prefixOption,
});
