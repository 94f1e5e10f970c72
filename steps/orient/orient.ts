import type { Read } from '../lib/exchange/chunks/read.ts';
import { readChunk, writeChunk, type ChunkStream } from '../lib/exchange/chunks/reads-file.ts';
import { badFile } from '../lib/errors.ts';
import { log } from '../lib/log.ts';
import type { OrientOptions } from '../lib/options/orient.ts';
import { loadPrimers } from '../lib/inputs/primers/load.ts';
import { OrientationTally } from '../lib/exchange/results/orientation.ts';
import { orientRead } from '../lib/orientation/orient-read.ts';
import { primerRule } from '../lib/orientation/primers.ts';

const FIRST_CHUNK = /-0*1$/;

/** The same chunk, in which each read without a tail type gets one as it passes. */
export async function orienting(
  { info, batches }: ChunkStream,
  options: OrientOptions,
): Promise<ChunkStream> {
  const rule = primerRule(await loadPrimers(options));
  const tally = new OrientationTally();
  const orient = (read: Read): void => {
    if (!read.tailType) orientRead(read, rule, info.tailSource);
    tally.add(read);
  };
  function* oriented(): Generator<Read[]> {
    for (const reads of batches) {
      reads.forEach(orient);
      yield reads;
    }
    // Once is enough to stop a run that is going wrong; merge judges the whole sample.
    if (!FIRST_CHUNK.test(info.name)) return;
    for (const warning of tally.warnings()) log.warn(`${info.sample}, first chunk: ${warning}`);
  }
  return { info, batches: oriented() };
}

export async function orientChunk(
  options: OrientOptions & { chunk: string; output: string },
): Promise<void> {
  const { info, reads } = readChunk(options.chunk);
  if (info.library !== 'cdna' || reads.some((read) => read.tailType !== '')) {
    const remedy = 'Give a chunk of a cDNA sample, as split wrote it.';
    throw badFile(options.chunk, 'these are not cDNA reads that await orientation', remedy);
  }
  const { batches } = await orienting({ info, batches: [reads] }, options);
  await writeChunk(options.output, { info, reads: [...batches].flat() });
}
