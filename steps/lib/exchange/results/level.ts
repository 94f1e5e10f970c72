// What reads are counted under. Free of Node imports, so pages can use it too.

/** Each is also the noun for what is counted. */
export const LEVELS = ['transcript', 'gene', 'site'] as const;
export type Level = (typeof LEVELS)[number];

/** What a sample's reads were aligned to. `unknown` has short contigs whose names say nothing. */
export type AlignedTo = 'genome' | 'transcriptome' | 'unknown';

/** Results of version 0.1.0 name no level. */
export function levelOf({ level }: { level?: Level }): Level {
  return level ?? 'transcript';
}
