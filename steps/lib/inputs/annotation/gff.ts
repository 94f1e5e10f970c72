// Reads the genes and transcripts of a GTF or GFF3 file, whatever the order of its lines.
import { badFile } from '../../errors.ts';
import { detach, readLines } from '../../files/text.ts';
import {
  attribute,
  isGff3,
  parentsOf,
  parseFeature,
  type Feature,
} from '../../formats/gff-line.ts';

/** Four times the count of GENCODE's human annotation, or more. */
const MAX_RECORDS = 3_000_000;
const MAX_LINES = 50_000_000;
/** Where a file gives no exon, these cover the transcript. */
const PARTS = /^(exon|cds|.*utr)$/i;
const WHOLE_CONTIG = /^(region|chromosome|scaffold)$/i;
const GENE_LIKE = /gene$|rna$|transcript$|gene_segment$/i;

export interface GeneNames {
  id: string;
  symbol?: string;
  biotype?: string;
  description?: string;
}

export interface TranscriptModel {
  id: string;
  biotype?: string;
  gene: GeneNames;
  contig: string;
  /** Other names that the file gives the contig. */
  aliases?: string[];
  strand: string;
  start: number;
  end: number;
  /** Start, end, start, end, ...; empty if the file gives none. */
  exons: number[];
}

/** A gene or transcript, as far as the lines so far describe it. */
interface Entry extends Omit<TranscriptModel, 'gene'> {
  isDescribed: boolean;
  isParent: boolean;
  parent?: string;
  geneId?: string;
  symbol?: string;
  name?: string;
  geneBiotype?: string;
  description?: string;
}

/** Ensembl lists a contig's aliases. RefSeq says which chromosome or organelle it is. */
function aliasesIn(attributes: string): string[] {
  const kind = attribute(attributes, 'genome');
  if (kind === 'mitochondrion' || kind === 'chloroplast') return [kind];
  const names = attribute(attributes, kind === 'chromosome' ? 'chromosome' : 'Alias');
  return names?.split(',') ?? [];
}

class Entries {
  /** By contig too: an id may recur on X and Y, or on a patch. */
  readonly all = new Map<string, Entry>();
  readonly aliases = new Map<string, string[]>();
  readonly #words = new Map<string, string>();

  addGtf(feature: Feature): boolean {
    const { attributes, type } = feature;
    const isGene = type.toLowerCase() === 'gene';
    const geneId = attribute(attributes, 'gene_id');
    const id = isGene ? geneId : (attribute(attributes, 'transcript_id') ?? geneId);
    if (id === undefined) return false;
    const entry = this.#cover(feature, `${isGene ? 'gene' : 'transcript'}:${id}`, id);
    if (PARTS.test(type)) entry.exons.push(feature.start, feature.end);
    if (entry.isDescribed) return true;
    this.#describe(entry, attributes);
    if (!isGene && geneId !== undefined) entry.parent = this.#word(`gene:${geneId}`);
    return true;
  }

  addGff3(feature: Feature): void {
    const { attributes, type } = feature;
    const key = attribute(attributes, 'ID');
    const parents = parentsOf(attributes);
    if (PARTS.test(type)) {
      for (const parent of parents) {
        this.#cover(feature, parent, parent).exons.push(feature.start, feature.end);
      }
    } else if (key !== undefined && GENE_LIKE.test(type)) {
      const entry = this.#cover(feature, key, key);
      this.#describe(entry, attributes);
      // Ensembl and RefSeq put the kind of feature before its id.
      const own = key.replace(/^(gene|transcript):|^(gene|rna)-/i, '');
      entry.id = detach(attribute(attributes, 'transcript_id') ?? own);
      entry.name = this.#word(attribute(attributes, 'Name'));
      entry.parent = this.#word(parents[0]);
    } else if (feature.start === 1 && WHOLE_CONTIG.test(type)) {
      this.aliases.set(detach(feature.contig), aliasesIn(attributes).map(detach));
    }
  }

  /** The entry, grown to cover the feature. */
  #cover({ contig, strand, start, end }: Feature, key: string, id: string): Entry {
    let entry = this.all.get(`${contig}\t${key}`);
    if (!entry) {
      const place = { contig: this.#word(contig)!, strand, start, end };
      entry = { id: detach(id), ...place, exons: [], isDescribed: false, isParent: false };
      this.all.set(detach(`${contig}\t${key}`), entry);
    }
    entry.start = Math.min(entry.start, start);
    entry.end = Math.max(entry.end, end);
    return entry;
  }

  #describe(entry: Entry, attributes: string): void {
    const value = (...keys: string[]): string | undefined =>
      this.#word(attribute(attributes, ...keys));
    entry.isDescribed = true;
    entry.geneId = value('gene_id');
    entry.symbol = value('gene_name', 'gene');
    entry.biotype = value('transcript_type', 'transcript_biotype', 'biotype');
    entry.geneBiotype = value('gene_type', 'gene_biotype');
    entry.description = value('description');
  }

  /** One shared copy of a text that many lines repeat. */
  #word(text: string | undefined): string | undefined {
    if (text === undefined) return undefined;
    let word = this.#words.get(text);
    if (word === undefined) this.#words.set((word = detach(text)), word);
    return word;
  }
}

/** Whatever has exons, or has no children, is a transcript; its parent or itself is the gene. */
function toTranscripts({ all: entries, aliases }: Entries): TranscriptModel[] {
  const parentOf = (entry: Entry): Entry | undefined =>
    entries.get(`${entry.contig}\t${entry.parent}`);
  for (const entry of entries.values()) {
    const parent = parentOf(entry);
    if (parent && parent !== entry) parent.isParent = true;
  }
  return [...entries.values()]
    .filter((entry) => !entry.isParent || (entry.exons.length > 0 && entry.parent !== undefined))
    .map((entry) => {
      const parent = parentOf(entry);
      const owner = parent ?? entry;
      const gene = {
        id: entry.geneId ?? parent?.geneId ?? parent?.id ?? entry.parent ?? entry.id,
        symbol: entry.symbol ?? owner.symbol ?? owner.name,
        biotype: entry.geneBiotype ?? owner.geneBiotype ?? parent?.biotype,
        description: owner.description,
      };
      const { id, biotype, contig, strand, start, end, exons } = entry;
      return { id, biotype, gene, contig, aliases: aliases.get(contig), strand, start, end, exons };
    });
}

/** Adds a line's feature; gives the fault if there is one. */
function addLine(entries: Entries, line: string): string | undefined {
  const feature = parseFeature(line);
  if (typeof feature === 'string') return feature;
  if (isGff3(feature.attributes)) entries.addGff3(feature);
  else if (!entries.addGtf(feature) && PARTS.test(feature.type)) {
    return `this ${feature.type} has no transcript_id, gene_id or Parent`;
  }
  return entries.all.size > MAX_RECORDS ? 'there are over 3 million transcripts' : undefined;
}

export async function readGff(path: string): Promise<TranscriptModel[]> {
  const remedy = 'Give a whole GTF or GFF3 file, as its source publishes it.';
  const entries = new Entries();
  let number = 0;
  reading: for await (const lines of readLines(path)) {
    for (const line of lines) {
      if (++number > MAX_LINES) throw badFile(path, 'it has over 50 million lines', remedy);
      if (line.startsWith('##FASTA')) break reading;
      if (/^\s*("?#|$|track |browser )/.test(line)) continue;
      const fault = addLine(entries, line);
      if (fault) throw badFile(`${path}, line ${number}`, fault, remedy);
    }
  }
  const transcripts = toTranscripts(entries);
  if (transcripts.length === 0) throw badFile(path, 'it holds no gene or transcript', remedy);
  return transcripts;
}
