import { readChunk, writeChunk, type Chunk } from '../lib/exchange/chunks/reads-file.ts';
import { badFile } from '../lib/errors.ts';
import { log } from '../lib/log.ts';
import type { OrientOptions } from '../lib/options/orient.ts';
import { loadPrimers } from '../lib/inputs/primers/load.ts';
import { OrientationTally } from '../lib/exchange/results/orientation.ts';
import { orientRead } from '../lib/orientation/orient-read.ts';
import { primerRule } from '../lib/orientation/primers.ts';

const FIRST_CHUNK = /-0*1$/;

/** Orients the reads that have no tail type yet. */
export async function orientReads({ info, reads }: Chunk, options: OrientOptions): Promise<void> {
  const rule = primerRule(await loadPrimers(options));
  const tally = new OrientationTally();
  for (const read of reads) {
    if (!read.tailType) orientRead(read, rule, info.tailSource);
    tally.add(read);
  }
  // Once is enough to stop a run that is going wrong; merge judges the whole sample.
  if (!FIRST_CHUNK.test(info.name)) return;
  for (const warning of tally.warnings()) log.warn(`${info.sample}, first chunk: ${warning}`);
}

export async function orientChunk(
  options: OrientOptions & { chunk: string; output: string },
): Promise<void> {
  const chunk = readChunk(options.chunk);
  if (chunk.info.library !== 'cdna' || chunk.reads.some((read) => read.tailType !== '')) {
    const remedy = 'Give a chunk of a cDNA sample, as split wrote it.';
    throw badFile(options.chunk, 'these are not cDNA reads that await orientation', remedy);
  }
  await orientReads(chunk, options);
  await writeChunk(options.output, chunk);
}
