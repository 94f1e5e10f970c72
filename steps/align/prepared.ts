// What `foxtail watch` keeps of a reference between its files, as indexing a genome takes minutes.
import { existsSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { readJson, writeJson } from '../lib/files/json.ts';
import { writeIndex, type Minimap2Job } from './minimap2.ts';
import { kindOfReference, type ReferenceKind } from './reference.ts';

/** `folder` serves one reference, and one alignment at a time. */
export async function keptKind(reference: string, folder: string): Promise<ReferenceKind> {
  const path = join(folder, 'kind.json');
  if (!existsSync(path)) writeJson(path, { kind: await kindOfReference(reference) });
  return readJson<{ kind: ReferenceKind }>(path).kind;
}

export async function keptIndex(job: Minimap2Job, folder: string): Promise<string> {
  const path = join(folder, `${job.preset.replace(/\W/g, '')}.mmi`);
  if (!existsSync(path)) {
    await writeIndex(job, `${path}.part`);
    renameSync(`${path}.part`, path);
  }
  return path;
}
