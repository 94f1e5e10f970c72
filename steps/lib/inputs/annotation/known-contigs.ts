// What --annotation, or a contig's own name, says that the contig is.
import { detach } from '../../files/text.ts';
import { parseContig, withoutVersion, type ContigName } from '../../formats/transcript-ids.ts';
import { chromosomeKey } from './contig-names.ts';
import { Chromosome } from './genes.ts';
import { readGff, type TranscriptModel } from './gff.ts';

/** A transcript has `geneId` where that is known. A chromosome with genes has `genes`. */
export interface KnownContig extends ContigName {
  model?: TranscriptModel;
  /** Whether the file gives its gene other transcripts too. */
  hasSiblings?: boolean;
  genes?: Chromosome;
}

export type ContigLookup = (contig: string) => KnownContig;

export function indexContigs(models: TranscriptModel[]): ContigLookup {
  const byId = new Map(models.map((model) => [withoutVersion(model.id), model]));
  const isoforms = new Map<string, number>();
  const exact = new Map<string, Chromosome>();
  const byKey = new Map<string, Chromosome | undefined>();
  for (const model of models) {
    const { contig, aliases = [], gene } = model;
    isoforms.set(gene.id, (isoforms.get(gene.id) ?? 0) + 1);
    if (!exact.has(contig)) {
      exact.set(contig, new Chromosome());
      // Two contigs with one key, as in the joined genomes of two species, match only as written.
      for (const key of new Set([contig, ...aliases].map(chromosomeKey))) {
        byKey.set(key, byKey.has(key) ? undefined : exact.get(contig));
      }
    }
    exact.get(contig)!.add(model);
  }

  const known = new Map<string, KnownContig>();
  function describe(contig: string): KnownContig {
    const name = parseContig(contig);
    const model = byId.get(name.id);
    if (model || name.symbol) {
      const geneId = name.geneId || (model && withoutVersion(model.gene.id));
      return { ...name, model, geneId, hasSiblings: model && isoforms.get(model.gene.id)! > 1 };
    }
    return { ...name, genes: exact.get(contig) ?? byKey.get(chromosomeKey(contig)) };
  }
  return (contig) =>
    known.get(contig) ?? known.set(detach(contig), describe(detach(contig))).get(contig)!;
}

export async function readContigs(annotation: string | undefined): Promise<ContigLookup> {
  return indexContigs(annotation === undefined ? [] : await readGff(annotation));
}
