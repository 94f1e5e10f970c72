// What a contig's name says: which chromosome it is, however that is spelt, or that it is a transcript.
import { parseContig } from '../../formats/transcript-ids.ts';

const upTo = (last: number): string[] => Array.from({ length: last }, (_, at) => String(at + 1));
const HUMAN = [...upTo(22), 'x', 'y'];
const MOUSE = [...upTo(19), 'x', 'y'];
const ROMAN = 'i ii iii iv v vi vii viii ix x xi xii xiii xiv xv xvi'.split(' ');
const WORM = [...ROMAN.slice(0, 5), 'x'];

/** RefSeq and GenBank accessions: the first of a run of numbers, and the chromosomes in turn. */
const ACCESSION_RUNS: Record<string, string[]> = {
  // Human
  nc_000001: HUMAN,
  cm000663: HUMAN,
  nc_012920: ['mt'],
  j01415: ['mt'],
  // Mouse
  nc_000067: MOUSE,
  cm000994: MOUSE,
  nc_005089: ['mt'],
  ay172335: ['mt'],
  // S. cerevisiae
  nc_001133: ROMAN,
  nc_001224: ['mt'],
  // C. elegans
  nc_003279: WORM,
  bx284601: WORM,
  nc_001328: ['mt'],
  // A. thaliana
  nc_003070: ['1', '2'],
  nc_003074: ['3', '4', '5'],
  cp002684: upTo(5),
  nc_037304: ['mt'],
  nc_000932: ['pt'],
};

const ACCESSIONS = new Map(
  Object.entries(ACCESSION_RUNS).flatMap(([first, chromosomes]) =>
    chromosomes.map((chromosome, step) => [
      first.replace(/\d+$/, (digits) => String(Number(digits) + step).padStart(digits.length, '0')),
      chromosome,
    ]),
  ),
);

const MITOCHONDRION = /^(m|mt|mtdna|mito|mitochondri(on|a|al)(_genome)?)$/;
const PLASTID = /^(chrc|(chr)?(pt|pltd|plastid|chloroplast))$/;
/** UCSC's form of a scaffold's accession: chr1_KI270706v1_random is KI270706.1. */
const UCSC_SCAFFOLD = /^chr[^_]+_([a-z]{2}_?\d+)v(\d+)(_[a-z]+)?$/;

/** The same for every spelling of one chromosome. */
export function chromosomeKey(contig: string): string {
  const name = contig.toLowerCase();
  if (PLASTID.test(name)) return 'pt';
  if (UCSC_SCAFFOLD.test(name)) return name.replace(UCSC_SCAFFOLD, '$1.$2');
  const plain = name.replace(/^chr(omosome)?[_-]?/, '').replace(/^0+(?=\d)/, '');
  if (MITOCHONDRION.test(plain)) return 'mt';
  return ACCESSIONS.get(plain.replace(/\.\d+$/, '')) ?? plain;
}

/** Without chr, a number may be a transcript's. */
const CHROMOSOME = /^(\d{1,2}[lr]?|[xyzw]|[ivx]{1,5}|mt|pt|(n[ctw]_|cm|cp)\d{6,}(\.\d+)?)$/;

export function isChromosomeName(contig: string): boolean {
  return /^([Cc]hr[\dA-Z_]|[Ss]caffold)/.test(contig) || CHROMOSOME.test(chromosomeKey(contig));
}

export function isTranscriptName(contig: string): boolean {
  return /^(ENS[A-Z]*T\d{6}|[NX][MR]_\d)/.test(contig) || parseContig(contig).symbol !== undefined;
}
