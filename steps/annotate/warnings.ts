// What a user should know about the fit between the reads, their reference and the annotation.
import type { Transcript } from '../lib/exchange/annotated/annotated.ts';
import type { Level } from '../lib/exchange/results/level.ts';
import { isChromosomeName } from '../lib/inputs/annotation/contig-names.ts';
import { counted, grouped, percent } from '../lib/wording.ts';

const MOST_NAMED = 5;
/** A few reads of any run have a low MAPQ. */
const NOTABLE_LOSS = 0.02;

/** A transcript's reads that reached the MAPQ filter, over all samples. */
export interface ReadTally {
  kept: number;
  lowMapq: number;
  /** Whether a sample that has it is known to be aligned to a genome. */
  isOnGenome: boolean;
}
type Tallied = Transcript & ReadTally;

const readsOf = (transcripts: Tallied[], ...keys: ('kept' | 'lowMapq')[]): number =>
  transcripts.reduce((sum, one) => keys.reduce((part, key) => part + one[key], sum), 0);

/** "2 contigs with 30 reads (a, b)", the best covered first. */
function describe(contigs: Tallied[]): string {
  const names = contigs.toSorted((a, b) => b.kept - a.kept).map(({ id }) => id);
  const rest = names.length > MOST_NAMED ? ` and ${grouped(names.length - MOST_NAMED)} more` : '';
  const reads = counted(readsOf(contigs, 'kept'), 'read');
  return `${counted(names.length, 'contig')} with ${reads} (${names.slice(0, MOST_NAMED).join(', ')}${rest})`;
}

const isChromosome = ({ id, source, isOnGenome }: Tallied): boolean =>
  source === 'contig' && (isOnGenome || isChromosomeName(id));

export function* aboutContigs(
  transcripts: Tallied[],
  { hasFile, isFileUsed, level }: { hasFile: boolean; isFileUsed: boolean; level: Level },
): Generator<string> {
  const geneless = transcripts.filter(({ id, source }) => id !== '*' && source === 'contig');
  const chromosomes = geneless.filter(isChromosome);
  const chromosome = chromosomes.find(({ id }) => isChromosomeName(id)) ?? chromosomes[0];
  if (level === 'site' && chromosomes.length > 0) {
    yield (
      `No genes are known on ${describe(chromosomes)}, so the sites there have no gene, and ` +
      'reclassification takes each contig as one transcript. Give a GTF or GFF3 that fits the ' +
      'genome as --annotation.'
    );
    return;
  }
  if (hasFile && !isFileUsed) {
    yield 'No contig is named in the --annotation file. Check that it fits the reference.';
  } else if (hasFile && geneless.length > 0) {
    yield (
      `The --annotation file does not name ${describe(geneless)}. Each is treated as one ` +
      'transcript, which is right only for a spike-in. Check that the file fits the reference.'
    );
    return;
  }
  if (chromosome) {
    yield (
      `Reads seem to be aligned to a genome (${chromosome.id}), and each chromosome without ` +
      'annotation is treated as one transcript. Give its GTF or GFF3 as --annotation.'
    );
  } else if (level === 'gene' && !hasFile && geneless.length > 0) {
    yield (
      `--level gene knows no gene for ${describe(geneless)}, so each is counted on its own. ` +
      'Give a GTF or GFF3 as --annotation, or align to transcripts with GENCODE headers.'
    );
  }
}

function loss(transcripts: Tallied[]): { share: number; text: string } {
  const [lost, all] = [readsOf(transcripts, 'lowMapq'), readsOf(transcripts, 'kept', 'lowMapq')];
  return { share: lost / all, text: `${percent(lost, all)} (${grouped(lost)} of ${grouped(all)})` };
}

/** Isoforms share their 3' ends, so a read often fits several equally and gets MAPQ 0. */
export function* aboutMapq(transcripts: Tallied[], level: Level): Generator<string> {
  const onTranscripts = transcripts.filter(
    (one) => ['gencode_header', 'file', 'contig'].includes(one.source) && !isChromosome(one),
  );
  const isoforms = new Map<string | undefined, number>();
  for (const { geneId } of onTranscripts) isoforms.set(geneId, (isoforms.get(geneId) ?? 0) + 1);
  const all = loss(onTranscripts);
  const several = loss(
    onTranscripts.filter(
      ({ geneId, hasSiblings }) => hasSiblings || (geneId && isoforms.get(geneId)! > 1),
    ),
  );
  if (!(all.share >= NOTABLE_LOSS || several.share >= NOTABLE_LOSS)) return;
  const dropped = `The MAPQ filter dropped ${all.text} of the reads on transcripts`;
  if (level === 'gene') {
    yield (
      `${dropped}. --level gene keeps only those whose alignments are known to lie in one ` +
      'gene, which finished tables do not show.'
    );
    return;
  }
  const ofSeveral =
    several.share > 0 ? `, and ${several.text} of those of genes with several isoforms` : '';
  yield (
    `${dropped}${ofSeveral}. A read that fits several isoforms equally has MAPQ 0; ` +
    '--level gene counts it for their gene.'
  );
}
