import { InputError, isSkippable, manyProblems } from '../errors.ts';
import { counted } from '../wording.ts';

/** Tries every file, so that all the bad ones can be named at once. */
export async function tryEach<Item, Result>(
  items: readonly Item[],
  use: (item: Item) => Promise<Result>,
): Promise<{ results: Result[]; faults: string[] }> {
  const results: Result[] = [];
  const faults: string[] = [];
  for (const item of items) {
    try {
      results.push(await use(item));
    } catch (error) {
      if (!isSkippable(error)) throw error;
      faults.push(error.message);
    }
  }
  return { results, faults };
}

export function refuseBadFiles(faults: string[], skipBadFiles: boolean): void {
  if (faults.length === 0 || skipBadFiles) return;
  const heading = `${counted(faults.length, 'input file')} cannot be read:`;
  throw manyProblems(heading, faults, 'To go on without damaged files, add --skip-bad-files.');
}

/** For `catch`: has an error about a copy name the original. */
export function naming(copy: string, original: string): (error: unknown) => never {
  return (error) => {
    if (error instanceof InputError) error.message = error.message.replaceAll(copy, () => original);
    throw error;
  };
}
