// No file in a folder of reads or signal is passed over unmentioned. One that could hold reads gets
// a warning, which the report repeats; the others are named in the log.
import { basename } from 'node:path';
import { SIGNAL_FILE_PATTERN } from '../formats/signal/open.ts';
import { counted, grouped } from '../wording.ts';

export const ALIGNMENT_FILES = /\.(u?bam|sam|sam\.gz|cram)$/i;
export const FASTQ_FILES = /\.f(ast)?q(\.gz)?$/i;
export const TABLE_FILES = /\.(txt|tsv|csv)(\.gz)?$/i;

/** Indexes, checksums, references, reports and scripts. */
const COMPANIONS =
  /\.(bai|crai|csi|fai|gzi|mmi|md5|sha\d+|fa|fasta|fna|bed|gtf|gff3?|html?|json|md|pdf|png|svg|log|toml|ya?ml|sh|py|r)(\.gz)?$/i;
const DATA_INSIDE = /\.(u?bam|sam|cram|f(ast)?q|pod5|fast5)\b/i;
const NAMES_SHOWN = 5;

const KINDS = {
  reads: {
    harmless: [COMPANIONS, TABLE_FILES, SIGNAL_FILE_PATTERN],
    rule:
      'From a folder, foxtail reads its BAM, SAM and CRAM files; failing those its tables of ' +
      'tails, its summaries or its FASTQ. If these hold other reads, name them in a row of the sheet.',
  },
  signal: {
    harmless: [COMPANIONS, TABLE_FILES, ALIGNMENT_FILES, FASTQ_FILES],
    rule:
      'Only files that end in .pod5 or .fast5, and are not hidden, are read. If these hold ' +
      'signal, unpack, convert or rename them.',
  },
};

/** Names within their folder, so that they read the same wherever it was staged. */
export interface UnreadFiles {
  suspect: string[];
  harmless: string[];
}

export function sortUnread(kind: keyof typeof KINDS, names: string[]): UnreadFiles {
  const unread: UnreadFiles = { suspect: [], harmless: [] };
  for (const name of names) {
    const own = basename(name);
    // macOS leaves a ._ file beside each that it copies.
    const isClutter = own.startsWith('._') || (own.startsWith('.') && !DATA_INSIDE.test(own));
    const isHarmless = isClutter || KINDS[kind].harmless.some((pattern) => pattern.test(own));
    unread[isHarmless ? 'harmless' : 'suspect'].push(name);
  }
  return unread;
}

/** One of each ending comes first, so that a thousand FASTQ files cannot hide one archive. */
function listed(names: string[]): string {
  const endingOf = (name: string): string => /\.?[^./]*(\.gz)?$/.exec(name)![0];
  const firsts = new Map(names.toReversed().map((name) => [endingOf(name), name]));
  const shown = [...new Set([...firsts.values(), ...names])];
  const count = Math.max(NAMES_SHOWN, Math.min(firsts.size, 4 * NAMES_SHOWN));
  const rest = shown.length > count ? ` and ${grouped(shown.length - count)} more` : '';
  return shown.slice(0, count).sort().join(', ') + rest;
}

export function describeUnread(
  kind: keyof typeof KINDS,
  { suspect, harmless }: UnreadFiles,
): { warnings: string[]; notes: string[] } {
  const describe = (names: string[], ending: string): string[] =>
    names.length > 0
      ? [
          `Passed over ${counted(names.length, 'file')} beside the ${kind}: ${listed(names)}.${ending}`,
        ]
      : [];
  return { warnings: describe(suspect, ` ${KINDS[kind].rule}`), notes: describe(harmless, '') };
}
