// Regroups the reads' targets under what --level counts, so that compare just sees other ids.
import type { Grouping, Transcript } from '../lib/exchange/annotated/annotated.ts';
import type { Level } from '../lib/exchange/results/level.ts';

/** A transcript of no known gene stands for itself. */
function geneOf(transcript: Transcript): Transcript {
  const { id, geneId, symbol, geneBiotype, biotype } = transcript;
  if (!geneId || geneId === id) return transcript;
  // A GENCODE header has the transcript's biotype alone. One coding isoform makes a gene coding.
  const implied = biotype === 'protein_coding' ? biotype : undefined;
  return {
    ...transcript,
    id: geneId,
    symbol: symbol === id ? geneId : symbol,
    biotype: geneBiotype ?? implied,
  };
}

function byGene({ transcripts, targets }: Grouping): Grouping {
  const genes: Transcript[] = [];
  const indexOfId = new Map<string, number>();
  const indices = transcripts.map(geneOf).map((gene) => {
    const index = indexOfId.get(gene.id) ?? genes.push({ ...gene }) - 1;
    indexOfId.set(gene.id, index);
    genes[index]!.biotype ??= gene.biotype;
    return index;
  });
  return {
    transcripts: genes,
    targets: targets.map((target) => ({ ...target, transcript: indices[target.transcript]! })),
  };
}

/** Sites divide the targets, and so need the reads: see sites.ts. */
const REGROUPINGS: Partial<Record<Level, (finest: Grouping) => Grouping>> = { gene: byGene };

export function atLevel(level: Level, finest: Grouping): Grouping & { finest?: Grouping } {
  const regroup = REGROUPINGS[level];
  return regroup ? { ...regroup(finest), finest } : finest;
}
