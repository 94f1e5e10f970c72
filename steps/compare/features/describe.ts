// What is known of each transcript besides its residues.
import { readTargets, type Annotation } from '../../lib/exchange/annotated/annotated.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { countKmers, KMERS, readEnds } from '../../lib/inputs/features/ends.ts';
import { readFeatureTable } from '../../lib/inputs/features/table.ts';
import { BUILT_IN_FEATURES } from '../../lib/options/analysis.ts';
import { pooledValues, quantile } from '../../lib/stats/grouped.ts';
import type { Listed, Pool } from '../summaries.ts';

const OWN_FEATURES = [...KMERS, 'log_reads', 'median_tail_length'];

export interface FeatureRequest {
  features: string;
  reference: string;
  annotated: string;
  samples: Sample[];
}

export interface Described {
  names: string[];
  /** Why a transcript has no features, if it has none. */
  lacks: (transcript: Listed) => 'sequence' | 'row' | undefined;
  valuesOf: (transcript: Listed, pool: Pool) => number[];
}

/** By transcript. A gene that is counted over its transcripts takes that with the most reads. */
function mainContigs({ targets }: Annotation, { annotated, samples }: FeatureRequest): string[] {
  const reads = new Uint32Array(targets.length);
  for (const sample of samples)
    for (const target of readTargets(annotated, sample)) reads[target]!++;
  const contigs: string[] = [];
  for (const target of [...targets.keys()].sort((a, b) => reads[b]! - reads[a]!)) {
    contigs[targets[target]!.transcript] ??= targets[target]!.contig;
  }
  return contigs;
}

export async function describeTranscripts(
  annotation: Annotation,
  request: FeatureRequest,
): Promise<Described> {
  const table =
    request.features === BUILT_IN_FEATURES
      ? undefined
      : await readFeatureTable(request.features, OWN_FEATURES);
  const ends = await readEnds(request.reference);
  const contigs = mainContigs(annotation, request);
  // The end of a chromosome says nothing of the genes on it.
  const endOf = ({ index, source }: Listed): string | undefined =>
    source === 'gene_position' ? undefined : ends.get(contigs[index]!);
  const rowOf = ({ id, geneId = id, symbol }: Listed): number[] | undefined =>
    table ? (table.values.get(id) ?? table.values.get(geneId) ?? table.values.get(symbol)) : [];
  return {
    names: [...OWN_FEATURES, ...(table?.names ?? [])],
    lacks: (transcript) =>
      !endOf(transcript) ? 'sequence' : rowOf(transcript) ? undefined : 'row',
    valuesOf: (transcript, { counts, lengths }) => [
      ...countKmers(endOf(transcript)!),
      Math.log(counts.reads(transcript.index)),
      quantile(pooledValues(lengths, transcript.index).filter(Number.isFinite), 0.5) || 0,
      ...rowOf(transcript)!,
    ],
  };
}
