import { execute, succeeds } from './run.ts';

export function parseSam(text: string) {
  const lines = text.split('\n').filter(Boolean);
  const records = lines
    .filter((line) => !line.startsWith('@'))
    .map((line) => {
      const [name, flag, contig, position, mapq, cigar, , , , sequence, quality, ...tags] =
        line.split('\t');
      return {
        name,
        flag: Number(flag),
        contig,
        position: Number(position),
        mapq: Number(mapq),
        cigar,
        sequence,
        quality,
        tags,
      };
    });
  return { header: lines.filter((line) => line.startsWith('@')), records };
}

/** A BAM as samtools reads it. */
export async function viewBam(path: string) {
  const { stdout, stderr } = await succeeds(execute('samtools', ['view', '-h', '--no-PG', path]));
  if (stderr) throw new Error(stderr);
  return parseSam(stdout);
}

/** The value of a tag, by name and type, such as "pt:i". */
export const tagOf = ({ tags }: { tags: string[] }, key: string) =>
  tags.find((tag) => tag.startsWith(key))?.slice(5);
