// Untrimmed cDNA reads with known truth, as FASTQ.
import { KITS, UMI_PATTERN, type Kit } from '../../steps/lib/primers/kits.ts';
import type { Random } from '../../steps/lib/stats/random.ts';
import { below, randomBases, turned, withErrors } from './sequences.ts';

export interface Molecule {
  strand: '+' | '-';
  /** Between the primers, in the sense of the RNA. */
  insert: string;
  umi: string;
  /** With its primers, as sequenced. */
  bases: string;
}

export function molecule(random: Random, kit: Kit, errorRate = 0, bodyLength = 300): Molecule {
  const { ssp, vnp } = KITS[kit];
  const umi = UMI_PATTERN.replace(/V/g, () => randomBases(random, 1, 'ACG'));
  const start = ssp.endsWith('TTT') ? `${umi.slice(3)}GGG` : '';
  const insert = `${start}${randomBases(random, bodyLength + below(random, bodyLength))}C`;
  const sense = ssp + insert + turned(vnp);
  const strand = random() < 0.5 ? '+' : '-';
  const bases = withErrors(random, strand === '+' ? sense : turned(sense), errorRate);
  return { strand, insert, umi, bases };
}

/** Joins molecules into one read, with 30 bases of adapter around each. */
export const fuse = (random: Random, molecules: Molecule[]) =>
  molecules.reduce((read, { bases }) => read + bases + randomBases(random, 30), 'C'.repeat(30));

export const fastq = (name: string, bases: string, qualities = 'I'.repeat(bases.length)) =>
  `@${name}\n${bases}\n+\n${qualities}\n`;

export function parseFastq(text: string) {
  const lines = text.split('\n');
  return Array.from({ length: lines.length >> 2 }, (_, index) => {
    const [header, bases, , qualities] = lines.slice(4 * index, 4 * index + 4);
    const id = /^@(?:\d+:\d+\|)?(\S+)/.exec(header)?.[1] ?? '';
    return { header, id, bases, qualities, strand: /strand=(.)/.exec(header)?.[1] };
  });
}
