import { join } from 'node:path';
import { writeColumns, type ChunkInfo } from '../lib/exchange/chunks/reads-file.ts';
import { chunkFile, type PlannedChunk } from '../lib/exchange/chunks/split-summary.ts';
import { fileNameOf } from '../lib/remote/location.ts';
import type { ReadGroup } from './chunking.ts';

export type SharedInfo = Omit<ChunkInfo, 'name' | 'signalFiles'>;

export async function writeGroup(
  folder: string,
  name: string,
  { batches, readCount, files }: ReadGroup,
  shared: SharedInfo,
): Promise<PlannedChunk> {
  const signal = files.map(({ origin }) => origin);
  const info = { ...shared, name, signalFiles: signal.map(fileNameOf) };
  await writeColumns(join(folder, chunkFile(name)), info, batches);
  return { name, reads: readCount, signal };
}
