import { redirectLog } from '../../lib/log.ts';
import { defineProgram, type Program } from '../../lib/options/program.ts';
import { candidateOptions, filterOptions, logOptions } from '../../tools/pair/options.ts';
import { filterCandidates, pairReads, pairsFromSummary } from '../../tools/pair/pair.ts';

const path = { type: 'path', positional: true, required: true } as const;
const reads = { ...path, description: 'BAM, SAM or FASTQ, or a folder of them' };

function obeyingQuiet<Settings extends { quiet: boolean }>(
  run: (settings: Settings) => Promise<void>,
): (settings: Settings) => Promise<void> {
  return (settings) => {
    if (settings.quiet) redirectLog(printWarning);
    return run(settings);
  };
}

function printWarning(line: string): void {
  if (/^(Warning|Error): /.test(line)) process.stderr.write(`${line}\n`);
}

const bothSteps = defineProgram({
  name: 'foxtail pair',
  summary: 'Find the reads that are the two strands of one duplex',
  options: {
    reads,
    summary: {
      type: 'path',
      description: "A sequencing summary, for reads that lack Dorado's ch, mx, st and du tags",
    },
    outputDir: {
      type: 'path',
      alias: 'o',
      default: 'pairs_from_bam',
      description: 'The folder for pair_ids_filtered.txt and the other files',
    },
    doradoOnly: {
      type: 'boolean',
      description: 'Take the pairs that `dorado duplex` made, and search for no others',
    },
    ...candidateOptions,
    ...filterOptions,
    ...logOptions,
  },
  epilogue: [
    'Options, thresholds and files are those of Duplex Tools. Its two steps also run apart:',
    '  foxtail pair pairs_from_summary SUMMARY FOLDER',
    '  foxtail pair filter_pairs FOLDER/pair_ids.txt READS',
  ].join('\n'),
  run: obeyingQuiet((settings) => pairReads(settings)),
});

const firstStep = defineProgram({
  name: 'foxtail pair pairs_from_summary',
  summary: 'List the reads that follow each other in one pore and are of like length',
  options: {
    summary: { ...path, description: "A sequencing summary, or reads with Dorado's tags" },
    output: { ...path, description: 'The folder for pair_ids.txt' },
    ...candidateOptions,
    ...logOptions,
  },
  run: obeyingQuiet((settings) => pairsFromSummary(settings.summary, settings.output, settings)),
});

const secondStep = defineProgram({
  name: 'foxtail pair filter_pairs',
  summary: 'Keep the candidate pairs whose ends are complementary',
  options: {
    candidates: { ...path, description: 'pair_ids.txt; the results are written beside it' },
    reads,
    ...filterOptions,
    ...logOptions,
  },
  run: obeyingQuiet((settings) => filterCandidates(settings.candidates, settings.reads, settings)),
});

const STEPS = new Map([
  ['pairs_from_summary', firstStep],
  ['filter_pairs', secondStep],
]);

export const program: Program = (argv) => {
  const step = STEPS.get(argv[0]?.replaceAll('-', '_') ?? '');
  return step ? step(argv.slice(1)) : bothSteps(argv);
};
