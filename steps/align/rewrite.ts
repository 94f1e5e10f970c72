// Aligns many files in one minimap2 process, so that the reference is indexed once. Each file is
// read twice, to feed minimap2 and to join its answers, so no read waits in memory.
import { FLAGS, type AlignmentFile, type AlignmentRecord } from '../lib/formats/bam/record.ts';
import { BamWriter } from '../lib/formats/bam/write.ts';
import { badFile } from '../lib/errors.ts';
import { runMinimap2, type Minimap2Job } from './minimap2.ts';
import {
  asSecondary,
  asSequenced,
  isQuery,
  joinHeaders,
  queryName,
  withAlignment,
} from './records.ts';

export interface Rewrite {
  input: AlignmentFile;
  output: string;
}

export interface Tally {
  reads: number;
  mapped: number;
}

async function* asFasta(files: Rewrite[]): AsyncGenerator<string> {
  for (const { input } of files) {
    for await (const records of input.records()) {
      const queries = records.filter(isQuery);
      yield queries.map((record) => `>${queryName(record)}\n${asSequenced(record)}\n`).join('');
    }
  }
}

function checkContigs(reference: string, header: string[]): void {
  const seen = new Set<string>();
  for (const line of header.filter((text) => text.startsWith('@SQ'))) {
    const name = /\tSN:([^\t]*)/.exec(line)?.[1] ?? '';
    if (name === '' || seen.has(name)) {
      const cause = name ? `two sequences are named ${name}` : 'a sequence has no name';
      throw badFile(reference, cause, 'Give each its own name, straight after the ">".');
    }
    seen.add(name);
  }
}

export async function rewriteAligned(files: Rewrite[], job: Minimap2Job): Promise<Tally> {
  const lines = runMinimap2(job, asFasta(files));
  const tally = { reads: 0, mapped: 0 };
  const header: string[] = [];
  let line: string | undefined;

  async function answerFor(record: AlignmentRecord): Promise<string[]> {
    const fields = line?.split('\t');
    // Looking one line ahead also brings a failure of minimap2 out before the last file is named.
    line = (await lines.next()).value;
    if (fields?.[0] === queryName(record)) return fields;
    throw new Error(`minimap2 gave ${fields?.[0] ?? 'nothing'} where ${record.name} was due`);
  }

  async function rewrite({ input, output }: Rewrite): Promise<void> {
    const bam = new BamWriter(output, joinHeaders(input.header, header));
    try {
      for await (const records of input.records()) {
        for (const record of records) {
          const joined = withAlignment(record, isQuery(record) ? await answerFor(record) : []);
          bam.write(joined);
          while (Number(line?.split('\t', 2)[1]) & FLAGS.secondary) {
            bam.write(asSecondary(record, await answerFor(record)));
          }
          tally.reads++;
          if (joined.contig !== undefined) tally.mapped++;
        }
      }
      bam.commit();
    } finally {
      bam.discard();
    }
  }

  try {
    while ((line = (await lines.next()).value)?.startsWith('@')) header.push(line);
    checkContigs(job.reference, header);
    for (const file of files) await rewrite(file);
    if (line !== undefined) throw new Error('minimap2 gave more records than it was given reads');
    return tally;
  } finally {
    await lines.return(undefined);
  }
}
