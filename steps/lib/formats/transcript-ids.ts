/** Ensembl and RefSeq ids. In others, such as Tb927.1.450, the last number is no version. */
const VERSIONED = /^(ENS[A-Z]*\d{6,}|[NX][MR]_\d+)\.\d+(_PAR_Y)?$/;

export function withoutVersion(id: string): string {
  return id.replace(VERSIONED, '$1$2');
}

export interface ContigName {
  fullId: string;
  id: string;
  /** These three come from a GENCODE header. */
  symbol?: string;
  geneId?: string;
  biotype?: string;
}

/** A GENCODE header is transcript|gene|havana gene|havana transcript|name|symbol|length|biotype|. */
export function parseContig(contig: string): ContigName {
  const fields = contig.split('|');
  const [fullId = '', geneId = '', , , , symbol, length = '', biotype = ''] = fields;
  if (!fullId || !symbol || !/^\d*$/.test(length)) {
    return { fullId: contig, id: withoutVersion(contig) };
  }
  return {
    fullId,
    id: withoutVersion(fullId),
    symbol,
    geneId: withoutVersion(geneId),
    // The FASTA of coding transcripts has the UTRs' and the CDS's ranges in this place.
    biotype: biotype.includes(':') ? 'protein_coding' : biotype || undefined,
  };
}
