import { existsSync } from 'node:fs';
import {
  checkSampleDirs,
  joinParts,
  writeAnnotation,
  writeTargets,
  type Experiment,
  type Transcript,
} from '../lib/exchange/annotated/annotated.ts';
import { checkSpecies } from '../lib/options/check-analysis.ts';
import { openClasses } from '../lib/exchange/annotated/reads.ts';
import { badFile } from '../lib/errors.ts';
import type { AnnotateOptions } from '../lib/options/analysis.ts';
import { findSampleFiles } from '../lib/exchange/results/layout.ts';
import { Table } from '../lib/formats/tables/read.ts';
import { chooseDataset, lookUp, type Dataset } from './biomart.ts';
import { Catalogue } from './catalogue.ts';
import { readGff } from './gff.ts';

const CHROMOSOME_NAME = /^(chr(omosome)?_?)?(\d{1,2}[LR]?|[XYZW]|[IVX]{1,5})$|^NC_\d{6}/i;

async function targetsByContig(path: string, catalogue: Catalogue): Promise<Uint32Array> {
  const table = await openClasses(path);
  const contig = table.require('contig');
  const parts: Uint32Array[] = [];
  for await (const rows of table.rows()) {
    parts.push(new Uint32Array(rows.map(({ cells }) => catalogue.targetOfContig(cells[contig]!))));
  }
  return joinParts(parts);
}

/** Narrows chromosomes to genes, in place. False if no read says where it ends. */
async function assignGenes(
  details: string,
  targets: Uint32Array,
  catalogue: Catalogue,
): Promise<boolean> {
  if (!existsSync(details)) return false;
  const table = await Table.open(details, ['readname']);
  const strand = table.require('rna_strand');
  const end = table.require('rna_3p_end');
  let read = 0;
  let hasPlaces = false;
  for await (const rows of table.rows()) {
    for (const row of rows) {
      const place = table.number(row, end);
      hasPlaces ||= !Number.isNaN(place);
      targets[read] = catalogue.targetAt(targets[read]!, row.cells[strand]!, place);
      read++;
    }
  }
  if (read === targets.length) return hasPlaces;
  throw badFile(details, "its rows are not those of the sample's class table", 'Run it again.');
}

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

function contigWarnings(catalogue: Catalogue, hasFile: boolean): string[] {
  const unnamed = catalogue.transcripts.filter(
    ({ source, id }) => source === 'contig' && id !== '*',
  );
  const chromosome = unnamed.find(({ id }) => CHROMOSOME_NAME.test(id));
  const warnings: string[] = [];
  if (hasFile && !catalogue.isFileUsed) {
    warnings.push('No contig is named in the --annotation file. Check that it fits the reference.');
  }
  if (chromosome) {
    warnings.push(
      `Reads seem to be aligned to a genome (${chromosome.id}), and each chromosome without ` +
        'annotation is treated as one transcript. Give its GTF or GFF3 as --annotation.',
    );
  }
  return warnings;
}

/** Gives every read a transcript or gene. No read is dropped: one without a name keeps its contig. */
export async function annotate(request: Experiment & AnnotateOptions): Promise<void> {
  const { samples, sampleDirs, outdir, annotation, species } = request;
  checkSampleDirs(request);
  checkSpecies(request);
  const catalogue = new Catalogue(annotation === undefined ? [] : await readGff(annotation));
  const warnings: string[] = [];
  for (const [index, sample] of samples.entries()) {
    const files = findSampleFiles(sampleDirs[index]!);
    const targets = await targetsByContig(files.classes, catalogue);
    const isGenomic = targets.some((target) => catalogue.chromosomes.has(target));
    if (isGenomic && !(await assignGenes(files.details, targets, catalogue))) {
      warnings.push(
        `The reads of ${sample.name} are aligned to a genome, but its input does not say where, ` +
          'so they have no gene. Start that sample from its BAM.',
      );
    }
    await writeTargets(outdir, sample, targets);
  }

  const { transcripts, targets } = catalogue;
  warnings.push(...contigWarnings(catalogue, annotation !== undefined));
  if (species !== undefined && annotation === undefined) {
    const dataset = chooseDataset(species, request.mart, request.biomartUrl);
    warnings.push(...(await addFromBiomart(transcripts, dataset)));
  }
  writeAnnotation(outdir, { formatVersion: 1, transcripts, targets, warnings });
}
