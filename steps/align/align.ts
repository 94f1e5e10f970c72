import { constants, copyFileSync, existsSync, mkdirSync, readdirSync, symlinkSync } from 'node:fs';
import { basename, join, resolve } from 'node:path';
import { badFile } from '../lib/errors.ts';
import type { Level } from '../lib/exchange/results/level.ts';
import { writeJson } from '../lib/files/json.ts';
import { findReadFiles, findUnreadFiles, UNREAD_FILE } from '../lib/inputs/reads/folder.ts';
import { log } from '../lib/log.ts';
import { counted, percent } from '../lib/wording.ts';
import { inspectInputs, type Input } from './inputs.ts';
import { minimap2Version, presetFor } from './minimap2.ts';
import { keptIndex, keptKind } from './prepared.ts';
import { kindOfReference } from './reference.ts';
import { rewriteAligned, type Rewrite } from './rewrite.ts';

export interface AlignOptions {
  /** A file or a folder. */
  reads: string;
  reference: string;
  /** A new or empty folder. It gets a file for each input file, and then stands for `reads`. */
  output: string;
  threads: number;
  level?: Level;
  copy?: boolean;
  skipBadFiles?: boolean;
  /** A folder in which the reference's index is kept for the next call. */
  indexes?: string;
}

const LOW_MAPPED_SHARE = 0.5;

/** Numbered, since files from several folders may share a name, and must keep their order. */
function outputName({ path, isTable }: Input, index: number): string {
  const stem = basename(path).replace(/\.(u?bam|sam|cram|f(ast)?q|txt|tsv|csv)(\.gz)?$/i, '');
  // Readers tell the format from the content; the extension only gets the file found.
  return `${String(index + 1).padStart(6, '0')}_${stem.slice(0, 50)}.${isTable ? 'tsv' : 'bam'}`;
}

export async function alignReads(options: AlignOptions): Promise<void> {
  const { output } = options;
  if (existsSync(output) && readdirSync(output).length > 0) {
    throw badFile(output, 'this folder is not empty', 'Name a new one.');
  }
  const files = await findReadFiles(options.reads);
  const unread = await findUnreadFiles(options.reads, files);
  const inputs = await inspectInputs(files, options.skipBadFiles);
  const targets = inputs.map((input, index) => join(output, outputName(input, index)));
  if (inputs.some((input) => input.unaligned)) await alignUnaligned(inputs, targets, options);

  mkdirSync(output, { recursive: true });
  if (Object.values(unread).flat().length > 0) writeJson(join(output, UNREAD_FILE), unread);
  for (const [index, { path, unaligned }] of inputs.entries()) {
    if (unaligned) continue;
    if (options.copy) copyFileSync(path, targets[index]!, constants.COPYFILE_FICLONE);
    else symlinkSync(resolve(path), targets[index]!);
  }
}

async function alignUnaligned(
  inputs: Input[],
  targets: string[],
  { reads, reference, threads, level, indexes }: AlignOptions,
): Promise<void> {
  const version = minimap2Version();
  const kind = await (indexes ? keptKind(reference, indexes) : kindOfReference(reference));
  const byPreset = new Map<string, Rewrite[]>();
  for (const [index, { unaligned, library }] of inputs.entries()) {
    if (!unaligned) continue;
    const preset = presetFor(kind, library);
    const file = { input: unaligned, output: targets[index]! };
    if (!byPreset.get(preset)?.push(file)) byPreset.set(preset, [file]);
  }

  for (const [preset, files] of byPreset) {
    log.info(`Aligning ${reads} to a ${kind} with minimap2 ${version} (${preset})`);
    const job = { reference, preset, threads, keepsSecondaries: level === 'gene' };
    const index = indexes && (await keptIndex(job, indexes));
    const tally = await rewriteAligned(files, { ...job, index });
    const outcome = `${percent(tally.mapped, tally.reads)} of ${counted(tally.reads, 'read')}`;
    if (tally.mapped >= LOW_MAPPED_SHARE * tally.reads) log.info(`Mapped ${outcome}`);
    else log.warn(`Only ${outcome} in ${reads} were mapped. Is ${reference} the right reference?`);
  }
}
