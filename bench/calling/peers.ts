// The work of one chunk, in the form that each peer reads.
import { writeFileSync } from 'node:fs';
import { readChunk } from '../../steps/lib/exchange/chunks/reads-file.ts';
import { AtomicFile } from '../../steps/lib/files/atomic.ts';
import { Pod5File } from '../../steps/lib/formats/pod5/reader.ts';
import { prepareTail } from '../../steps/lib/tail/prepare.ts';

/** ninetails is too slow for more, and its time is in proportion to their number. */
const TAILS_FOR_NINETAILS = 300;

export interface PeerInputs {
  /** file, read id, start and end of every tail. */
  tails: string;
  /** An even sample of prepared tails, one a line. */
  prepared: string;
  /** The zstd frames of all those reads, end to end. */
  frames: string;
  /** Of all points of all prepared tails, to show that a peer did the same work. */
  checksum: number;
}

export async function writePeerInputs(chunk: string, signal: string[]): Promise<PeerInputs> {
  const paths = { tails: `${chunk}.tsv`, prepared: `${chunk}.txt`, frames: `${chunk}.zst` };
  const { reads } = readChunk(chunk);
  const files = await Promise.all(signal.map((path) => Pod5File.open(path)));
  const frames = new AtomicFile(paths.frames);
  const [rows, sample]: [string[], string[]] = [[], []];
  let checksum = 0;
  for (const [index, read] of reads.entries()) {
    const { signalFile, signalRow, tailStart, tailEnd } = read;
    const file = files[signalFile]!;
    const tail = prepareTail(file.signal(signalRow, tailStart, tailEnd));
    checksum += tail.reduce((sum, value) => sum + value, 0);
    rows.push(`${file.path}\t${file.readId(signalRow)}\t${tailStart}\t${tailEnd}\n`);
    if (index * TAILS_FOR_NINETAILS >= sample.length * reads.length)
      sample.push(`${tail.join(' ')}\n`);
    let first = 0;
    for (const { frame, sampleCount } of file.compressedRows(signalRow)!) {
      if (first < tailEnd && first + sampleCount > tailStart) frames.write(frame);
      first += sampleCount;
    }
  }
  frames.commit();
  for (const file of files) file.close();
  writeFileSync(paths.tails, rows.join(''));
  writeFileSync(paths.prepared, sample.join(''));
  return { ...paths, checksum };
}
