import {
  checkSampleDirs,
  writeAnnotation,
  writeTargets,
  type Experiment,
  type Transcript,
} from '../lib/exchange/annotated/annotated.ts';
import { checkSpecies } from '../lib/options/check-analysis.ts';
import type { AnnotateOptions } from '../lib/options/analysis.ts';
import { findSampleFiles } from '../lib/exchange/results/layout.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { readJson } from '../lib/files/json.ts';
import { readContigs } from '../lib/inputs/annotation/known-contigs.ts';
import { IN_TURN } from '../lib/passes/passes.ts';
import { chooseDataset, lookUp, type Dataset } from './biomart.ts';
import { Catalogue } from './catalogue.ts';
import { FATES } from './filter.ts';
import { atLevel } from './levels.ts';
import { assignGenes, readsByContig, type SampleReads } from './sample.ts';
import { SiteLevel } from './sites.ts';
import { aboutContigs, aboutMapq, type ReadTally } from './warnings.ts';

/** Names are only labels, so a BioMart that is down costs a warning and not the run. */
async function addFromBiomart(transcripts: Transcript[], dataset: Dataset): Promise<string[]> {
  const ids = transcripts.map(({ id }) => id).filter((id) => id !== '*');
  const { entries, failure } = await lookUp(dataset, ids);
  let found = 0;
  for (const transcript of transcripts) {
    const entry = entries.get(transcript.id);
    if (!entry) continue;
    found++;
    transcript.description = entry.description || undefined;
    transcript.biotype ??= entry.biotype || undefined;
    if (transcript.source !== 'contig') continue;
    transcript.symbol = entry.symbol || transcript.id;
    transcript.source = 'biomart';
  }
  if (failure) {
    return [
      `BioMart failed for ${dataset.name} (${failure}), so some transcripts have no name. ` +
        'Check --species and --mart, run again later, or give --annotation.',
    ];
  }
  const isUseless = found === 0 && ids.length > 0;
  return isUseless
    ? [`BioMart knows none of the contigs in ${dataset.name}. Check --species.`]
    : [];
}

const NO_READS: ReadTally = { kept: 0, lowMapq: 0, isOnGenome: false };

/** Adds a sample's reads to the tallies, and moves those that fail QC to targets that say so. */
function applyFates(
  { targets, fates }: SampleReads,
  isOnGenome: boolean,
  catalogue: Catalogue,
  tallies: ReadTally[],
): void {
  for (let read = 0; read < targets.length; read++) {
    const [target, fate] = [targets[read]!, fates[read]!];
    const tally = (tallies[catalogue.targets[target]!.transcript] ??= { ...NO_READS });
    tally.isOnGenome ||= isOnGenome;
    if (fate === FATES.counted) tally.kept++;
    if (fate === FATES.lowMapq || fate === FATES.failedMapq) tally.lowMapq++;
    if (fate === FATES.failedMapq || fate === FATES.failedTag) {
      targets[read] = catalogue.failing(target);
    }
  }
}

/** Gives every read a transcript, gene or site. No read is dropped: one without a name keeps its contig. */
export async function annotate(
  request: Experiment & AnnotateOptions,
  passes = IN_TURN,
): Promise<void> {
  const { samples, sampleDirs, outdir, annotation, species, level, minMapq, noPassOnly } = request;
  checkSampleDirs(request);
  checkSpecies(request);
  const catalogue = new Catalogue(await readContigs(annotation));
  const sites = level === 'site' ? new SiteLevel(catalogue) : undefined;
  const tallies: ReadTally[] = [];
  const warnings: string[] = [];
  const tables = sampleDirs.map(findSampleFiles);
  // The catalogue grows a sample at a time, so each sample is shared out on its own.
  const slices = (await Promise.all(tables.map((one) => passes.slicesOf([one])))).flat();
  for (const [index, sample] of samples.entries()) {
    const files = tables[index]!;
    const qc = readJson<SampleQc>(files.qc);
    const filter = { source: qc.source, aligned: qc.aligned, minMapq, noPassOnly };
    const jobs = slices[index]!.map((slice) => ({ classes: files.classes, slice, filter }));
    const reads = await readsByContig(jobs, catalogue, passes);
    const { chromosomes } = catalogue;
    const isGenomic =
      chromosomes.size > 0 && reads.targets.some((target) => chromosomes.has(target));
    if (isGenomic && !(await assignGenes(files.details, reads.targets, catalogue))) {
      warnings.push(
        `The reads of ${sample.name} are aligned to a genome, but its input does not say where, ` +
          'so they have no gene. Start that sample from its BAM.',
      );
    }
    applyFates(reads, qc.reference === 'genome', catalogue, tallies);
    if (sites) await sites.add(qc, files.details, reads);
    else await writeTargets(outdir, sample, reads.targets);
  }

  const { transcripts, targets, isFileUsed } = catalogue;
  const tallied = transcripts.map((one, index) => ({ ...one, ...(tallies[index] ?? NO_READS) }));
  warnings.push(
    ...aboutContigs(tallied, { hasFile: annotation !== undefined, isFileUsed, level }),
    ...aboutMapq(tallied, level),
  );
  if (species !== undefined && annotation === undefined) {
    const dataset = chooseDataset(species, request.mart, request.biomartUrl);
    warnings.push(...(await addFromBiomart(transcripts, dataset)));
  }
  const grouping = sites?.regroup(warnings) ?? atLevel(level, { transcripts, targets });
  for (const [index, ofReads] of sites?.targetsOfReads().entries() ?? []) {
    await writeTargets(outdir, samples[index]!, ofReads);
  }
  writeAnnotation(outdir, { formatVersion: 1, level, ...grouping, warnings });
}
