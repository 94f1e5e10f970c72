// The transcripts as FASTA, and a genome with its GTF in which they lie spliced.
import { join } from 'node:path';
import { writeFileAtomic } from '../../lib/files/atomic.ts';
import { reverseComplement } from '../../lib/primers/bases.ts';
import { seededRandom, type Random } from '../../lib/stats/random.ts';
import type { Transcript } from './design.ts';
import { between, randomBases } from './draw.ts';
import { FILES } from './layout.ts';

const GENES_PER_CHROMOSOME = 1000;
const SPACER_LENGTH = 2000;

interface Gene {
  bases: string;
  /** From 0, ends exclusive, in the order of transcription. */
  exons: [number, number][];
}

function fastaRecord(name: string, sequence: string): string {
  return `>${name}\n${sequence.replace(/.{1,80}/g, '$&\n')}`;
}

/** Two exons around a canonical intron, which lies near enough to the 3' end for reads to span. */
function makeGene(random: Random, sequence: string, isForward: boolean): Gene {
  const cut = sequence.length - between(random, 200, 400);
  const intron = `GTAAGT${randomBases(random, between(random, 200, 800))}TTTTTCAG`;
  const bases = sequence.slice(0, cut) + intron + sequence.slice(cut);
  const exons: Gene['exons'] = [
    [0, cut],
    [cut + intron.length, bases.length],
  ];
  if (isForward) return { bases, exons };
  return {
    bases: reverseComplement(bases),
    exons: exons.map(([start, end]) => [bases.length - end, bases.length - start]),
  };
}

function makeChromosome(
  random: Random,
  name: string,
  transcripts: Transcript[],
): { fasta: string; gtf: string } {
  let sequence = randomBases(random, SPACER_LENGTH);
  let gtf = '';
  for (const [index, transcript] of transcripts.entries()) {
    const strand = index % 2 === 0 ? '+' : '-';
    const { bases, exons } = makeGene(random, transcript.sequence, strand === '+');
    const offset = sequence.length;
    const line = (feature: string, [start, end]: [number, number], attributes: string): string =>
      `${[name, 'simulated', feature, offset + start + 1, offset + end, '.', strand, '.', attributes].join('\t')}\n`;
    const ofGene = `gene_id "${transcript.geneId}"; gene_name "${transcript.symbol}";`;
    const ofTranscript = `${ofGene} transcript_id "${transcript.id}";`;
    gtf += line('gene', [0, bases.length], ofGene);
    gtf += line('transcript', [0, bases.length], ofTranscript);
    for (const exon of exons) gtf += line('exon', exon, ofTranscript);
    sequence += bases + randomBases(random, SPACER_LENGTH);
  }
  return { fasta: fastaRecord(name, sequence), gtf };
}

export function writeReferences(outdir: string, transcripts: Transcript[], seed: number): void {
  const random = seededRandom(seed, 'genome');
  const length = Math.ceil(transcripts.length / GENES_PER_CHROMOSOME);
  const chromosomes = Array.from({ length }, (_, index) => {
    const first = index * GENES_PER_CHROMOSOME;
    const own = transcripts.slice(first, first + GENES_PER_CHROMOSOME);
    return makeChromosome(random, `chrSim${index + 1}`, own);
  });
  const records = transcripts.map(({ id, sequence }) => fastaRecord(id, sequence));
  writeFileAtomic(join(outdir, FILES.transcripts), records.join(''));
  writeFileAtomic(join(outdir, FILES.genome), chromosomes.map(({ fasta }) => fasta).join(''));
  writeFileAtomic(join(outdir, FILES.annotation), chromosomes.map(({ gtf }) => gtf).join(''));
}
