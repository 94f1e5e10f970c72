// Which files of a folder are a run's reads.
import { existsSync, statSync } from 'node:fs';
import { join, relative } from 'node:path';
import { badFile, InputError } from '../../errors.ts';
import { findFiles, findOtherFiles } from '../../files/find.ts';
import { readJson } from '../../files/json.ts';
import {
  ALIGNMENT_FILES,
  FASTQ_FILES,
  sortUnread,
  TABLE_FILES,
  type UnreadFiles,
} from '../unread-files.ts';
import { KINDS_OF_READS, kindOfTable } from './table-kinds.ts';

/** The align stage leaves this in its folder: what it passed over in the user's. */
export const UNREAD_FILE = 'foxtail-unread.json';

/** Results that lie within the folder repeat its reads. */
const EXPORTED = /(^|[\\/])exports[\\/]bam[\\/][^\\/]+$/;

/** A folder holds other tables too. One that cannot be read may be of either kind. */
async function sortTables(paths: string[]): Promise<Record<'tails' | 'summary' | 'bad', string[]>> {
  const tables = { tails: [] as string[], summary: [] as string[], bad: [] as string[] };
  for (const path of paths) {
    try {
      const kind = await kindOfTable(path);
      if (kind) tables[kind].push(path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      tables.bad.push(path);
    }
  }
  return tables;
}

/** The kinds repeat each other's reads, so only the one that tells most is taken. */
async function chooseFiles(folder: string): Promise<string[]> {
  const alignments = findFiles([folder], ALIGNMENT_FILES).filter(
    (path) => !EXPORTED.test(relative(folder, path)),
  );
  if (alignments.length > 0) return alignments;
  const texts = findFiles([folder], TABLE_FILES);
  const { tails, summary, bad } = await sortTables(texts);
  const tables = tails.length > 0 ? tails : summary;
  const fastq = tables.length > 0 ? [] : findFiles([folder], FASTQ_FILES);
  if (fastq.length > 0) return fastq;
  // The bad ones are kept, to be named with their faults.
  const chosen = new Set([...tables, ...bad]);
  return texts.filter((path) => chosen.has(path));
}

/** A file as it is, or the files of reads in a folder. */
export async function findReadFiles(path: string): Promise<string[]> {
  if (!statSync(path, { throwIfNoEntry: false })?.isDirectory()) return findFiles([path], /^/);
  const files = await chooseFiles(path);
  if (files.length > 0) return files;
  const [other] = sortUnread('reads', findOtherFiles(path, [])).suspect;
  const cause = `this folder holds no file of reads${other ? ` (${other} is not named as one)` : ''}`;
  throw badFile(path, cause, `Name ${KINDS_OF_READS}, or a folder of them.`);
}

/** What else the folder holds, beside the `files` that `findReadFiles` gave. */
export async function findUnreadFiles(path: string, files: string[]): Promise<UnreadFiles> {
  if (!statSync(path).isDirectory()) return { suspect: [], harmless: [] };
  if (existsSync(join(path, UNREAD_FILE))) return readJson<UnreadFiles>(join(path, UNREAD_FILE));
  const { suspect, harmless } = sortUnread('reads', findOtherFiles(path, files));
  const texts = harmless.filter((name) => TABLE_FILES.test(name)).map((name) => join(path, name));
  const { tails, summary } = await sortTables(texts);
  const ofReads = new Set([...tails, ...summary].map((table) => relative(path, table)));
  return {
    suspect: [...suspect, ...harmless.filter((name) => ofReads.has(name))],
    harmless: harmless.filter((name) => !ofReads.has(name)),
  };
}
