import { statSync } from 'node:fs';
import { badFile, InputError, isSkippable, manyProblems } from '../../lib/errors.ts';
import { findFiles } from '../../lib/files/find.ts';
import { openSignalFile } from '../../lib/formats/signal/open.ts';
import { counted } from '../../lib/wording.ts';

export type OpenFile = Awaited<ReturnType<typeof openSignalFile>>;

/** The files named, and from folders those that end in one of `endings`. */
export function findInputs(paths: string[], ...endings: string[]): string[] {
  const files = findFiles(paths, new RegExp(`\\.(${endings.join('|')})$`, 'i'));
  if (files.length > 0) return files;
  const kinds = endings.map((ending) => `.${ending}`).join(' or ');
  throw new InputError(`No ${kinds} file was found in ${paths.join(', ')}. Check the path.`);
}

export async function withFile<Result>(
  path: string,
  use: (file: OpenFile) => Result | Promise<Result>,
): Promise<Result> {
  const file = await openSignalFile(path);
  try {
    return await use(file);
  } finally {
    file.close();
  }
}

/** Visits every file that opens, then names all the bad ones at once. */
export async function visitFiles(
  paths: string[],
  visit: (file: OpenFile) => void | Promise<void>,
): Promise<void> {
  const problems: string[] = [];
  for (const path of paths) {
    try {
      await withFile(path, visit);
    } catch (error) {
      if (!isSkippable(error)) throw error;
      problems.push(error.message);
    }
  }
  if (problems.length === 0) return;
  throw manyProblems(`Faults in ${problems.length} of ${counted(paths.length, 'file')}:`, problems);
}

export function checkOutput(path: string, inputs: string[], mayOverwrite: boolean): void {
  const existing = statSync(path, { throwIfNoEntry: false });
  if (!existing) return;
  if (!existing.isFile()) throw badFile(path, 'this is not a file', 'Name a file to write.');
  const isInput = inputs.some((input) => {
    const { dev, ino } = statSync(input);
    return dev === existing.dev && ino === existing.ino;
  });
  if (isInput) throw badFile(path, 'the output is also an input', 'Write it somewhere else.');
  if (!mayOverwrite)
    throw badFile(path, 'it exists already', 'Pass --force-overwrite to replace it.');
}
