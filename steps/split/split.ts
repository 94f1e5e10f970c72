// One streaming pass over a sample's reads: into chunks, or aside with the reason.
import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import type { Read } from '../lib/exchange/chunks/read.ts';
import { writeReads } from '../lib/exchange/chunks/reads-file.ts';
import {
  ASIDE_FILE,
  SPLIT_SUMMARY_FILE,
  type PlannedChunk,
  type SplitSummary,
} from '../lib/exchange/chunks/split-summary.ts';
import { InputError } from '../lib/errors.ts';
import { writeJson } from '../lib/files/json.ts';
import { CramReference } from '../lib/formats/cram/reference.ts';
import { log } from '../lib/log.ts';
import type { splitOptions } from '../lib/options/calling.ts';
import type { OrientOptions } from '../lib/options/orient.ts';
import { loadPrimers } from '../lib/inputs/primers/load.ts';
import { orientRead } from '../lib/orientation/orient-read.ts';
import { primerRule } from '../lib/orientation/primers.ts';
import type { OptionValues } from '../lib/options/declare.ts';
import type { ReadRequest } from '../lib/inputs/reads/source.ts';
import { describeUnread, sortUnread, type UnreadFiles } from '../lib/inputs/unread-files.ts';
import type { Give } from '../lib/passes/passes.ts';
import { AlignmentSurvey } from './alignment-survey.ts';
import { Census } from './census.ts';
import { chunkSizes, groupIntoChunks, type ReadGroup, type Sharing } from './chunking.ts';
import { readDecisions } from './decisions.ts';
import { joinRanges, makeProber, readDesigns } from './designs.ts';
import { DuplexList } from './duplexes.ts';
import { HeadStart, type HeadStartNews, type HeadStartOptions } from './head-start.ts';
import { openInputs, signalOnlyInput, type Input } from './inputs.ts';
import { Layouts } from './layouts.ts';
import { profileSample } from './profile.ts';
import { provenanceOf } from './provenance.ts';
import { makeRouter } from './router.ts';
import { SignalCatalogue } from './signal-catalogue.ts';
import { ReadSorter } from './sorter.ts';
import { TailCheck } from './tail-check.ts';
import { CopyWatch, UmiCollector } from './umis.ts';
import { inputWarnings } from './warnings.ts';
import { writeGroup, type SharedInfo } from './write-chunk.ts';

export interface SplitOptions extends OptionValues<typeof splitOptions>, OrientOptions {
  sample: string;
  /** A file or folder for each run. */
  reads: string[];
  barcodes: string[];
  /** Empty for a sample without signal. */
  index: string[];
  /** What else its folders of signal hold, by the path within each. */
  otherFiles?: string[];
  /** For CRAM. */
  reference?: string;
  /** These two are given where the threads of one machine call all the chunks. */
  sharing?: Sharing;
  headStart?: HeadStartOptions;
  outdir: string;
}

function checkOptions({ reads, index, findTails, excludeRejected, decisions }: SplitOptions): void {
  if (reads.length === 0 && !(findTails && index.length > 0)) {
    throw new InputError('Give --reads, or --find-tails to work from the signal alone.');
  }
  if (excludeRejected && !decisions) throw new InputError('--exclude-rejected needs --decisions.');
}

/** Hands every batch of every file to `use`, and gives the warnings about tail coordinates. */
async function readAll(
  inputs: Input[],
  request: ReadRequest & { hasSignal: boolean },
  census: Census,
  use: (reads: Read[]) => Promise<void> | void,
): Promise<string[]> {
  const checks: TailCheck[] = [];
  for (const input of inputs) {
    const check = new TailCheck(input, request.hasSignal);
    if (input.tailSource === 'dorado' && !request.findTails) checks.push(check);
    for await (const reads of input.reads({ ...request, barcode: input.barcode }, census)) {
      check.add(reads);
      await use(reads);
      if (check.isHopeless) TailCheck.verdict(checks);
    }
  }
  return TailCheck.verdict(checks);
}

async function writeChunks(
  groups: Iterable<ReadGroup>,
  shared: SharedInfo,
  outdir: string,
  headStart?: HeadStart,
): Promise<PlannedChunk[]> {
  const chunks: PlannedChunk[] = [];
  const layouts = new Layouts();
  for (const group of groups) {
    const name = `chunk-${String(chunks.length + 1).padStart(5, '0')}`;
    await headStart?.feed();
    headStart?.noteFinal(name, group);
    chunks.push(await writeGroup(outdir, name, group, { ...shared, ...layouts.of(group) }));
  }
  layouts.close();
  return chunks;
}

/** Logs the files that cannot hold reads, and gives a warning for those that may. */
function mentionUnread(
  { sample, otherFiles = [] }: SplitOptions,
  ofReads: UnreadFiles[],
): string[] {
  const mentions = [
    ...ofReads.map((unread) => describeUnread('reads', unread)),
    describeUnread('signal', sortUnread('signal', otherFiles)),
  ];
  for (const note of new Set(mentions.flatMap(({ notes }) => notes)))
    log.info(`${sample}: ${note}`);
  return [...new Set(mentions.flatMap(({ warnings }) => warnings))];
}

export async function splitSample(
  options: SplitOptions,
  give: Give<HeadStartNews> = () => {},
): Promise<SplitSummary> {
  const { sample, outdir } = options;
  const hasSignal = options.index.length > 0;
  // In an experiment of both kinds of sample, one without signal keeps its own lengths.
  const findTails = options.findTails && hasSignal;
  checkOptions(options);
  const tailDesigns = readDesigns(options.tailDesign, hasSignal);
  const catalogue = new SignalCatalogue(options.index);
  const { inputs, skippedFiles, unread } = await openInputs(options);
  if (options.reads.length === 0) inputs.push(signalOnlyInput(catalogue));
  const { warnings, ...profile } = profileSample(inputs, catalogue, { ...options, findTails });
  const { library, tailSource } = profile;

  const mayBeCdna = library === 'cdna' || profile.isLibraryUnknown === true;
  const umis = options.umi
    ? new UmiCollector(sample, mayBeCdna, (await loadPrimers(options)).ssp)
    : new CopyWatch();
  const duplexes = mayBeCdna ? new DuplexList(outdir) : undefined;
  const census = new Census(duplexes);
  const probe = makeProber();
  const decisionOf = options.decisions ? await readDecisions(options.decisions) : undefined;
  const survey = new AlignmentSurvey(inputs, options);
  const rules = { ...options, ...profile, hasSignal, minMapq: survey.minMapq };
  const route = makeRouter(catalogue, rules, census, decisionOf);
  // No chunk takes these reads to the orient stage, and their genes depend on their strand.
  const primers = !hasSignal && library === 'cdna' && primerRule(await loadPrimers(options));
  mkdirSync(outdir, { recursive: true });
  const sorter = new ReadSorter(outdir);
  const shared = { sample, library, tailSource, tailDesigns };
  const headStart =
    options.headStart && HeadStart.suits(catalogue.files, shared)
      ? new HeadStart(options.headStart, catalogue.files, shared, give)
      : undefined;
  const reference = options.reference ? new CramReference(options.reference, outdir) : undefined;
  let chunks: PlannedChunk[];
  let surveyed: Partial<SplitSummary>;
  const ofMolecules: Partial<SplitSummary> = {};
  try {
    const coordinateWarnings = await writeReads(join(outdir, ASIDE_FILE), null, (setAside) =>
      readAll(
        inputs,
        { library, findTails, hasSignal, reference, ...umis.request },
        census,
        (reads) => {
          for (const read of reads) joinRanges(read, tailDesigns);
          for (const read of route(reads)) {
            survey.add(read);
            umis.add(read);
            if (primers && read.reason === 'length_only') orientRead(read, primers, tailSource);
            if (read.reason) {
              setAside(read);
              continue;
            }
            probe(read);
            sorter.add(read);
            headStart?.add(read);
          }
          return headStart?.feed();
        },
      ),
    );
    warnings.push(...coordinateWarnings);
    const signalFiles = catalogue.files.map(({ origin }) => origin);
    census.check(sample, options.reads, hasSignal ? signalFiles : undefined);
    for (const { warnings: own = [], ...facts } of [umis.finish(), { ...duplexes?.finish() }]) {
      warnings.push(...own);
      Object.assign(ofMolecules, facts);
    }
    const sizes = chunkSizes(sorter.size, options.partSize, options.sharing);
    const groups = groupIntoChunks(sorter.sorted(), catalogue.files, sizes);
    chunks = await writeChunks(groups, shared, outdir, headStart);
    surveyed = await survey.finish(outdir, reference);
  } finally {
    sorter.close();
    duplexes?.discard();
    reference?.close();
  }

  const { dorado: doradoVersions } = profile.chemistry;
  warnings.push(
    ...[...skippedFiles, ...catalogue.skippedFiles].map((fault) => `Skipped ${fault}`),
    ...mentionUnread(options, unread),
    ...inputWarnings({
      hasSignal,
      census,
      catalogue,
      library,
      doradoVersions,
      hasDecisions: !!decisionOf,
    }),
  );
  for (const warning of warnings) log.warn(`${sample}: ${warning}`);

  const used = new Set(chunks.flatMap(({ signal }) => signal));
  const runs = catalogue.files.flatMap((file) => (used.has(file.origin) ? file.runs : []));
  const summary: SplitSummary = {
    formatVersion: 1,
    sample,
    ...profile,
    ...surveyed,
    ...ofMolecules,
    ...(tailDesigns.length > 0 && { tailDesigns }),
    provenance: provenanceOf(inputs, runs, census.flowCells),
    ...(!hasSignal && { compositionMeasured: false }),
    reads: census.reads,
    splitReads: census.splitReads,
    skippedRecords: Object.fromEntries(census.skipped),
    warnings,
    chunks,
  };
  writeJson(join(outdir, SPLIT_SUMMARY_FILE), summary);
  return summary;
}
