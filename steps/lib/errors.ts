/**
 * A fault in what the user gave us. Programs print it without a stack trace and exit with
 * status 2, which Nextflow never retries.
 */
export class InputError extends Error {
  override name = 'InputError';
}

/** Bad input after which no other file can be trusted to read properly. */
export class UnskippableError extends InputError {}

/** Whether work can go on with the next file. */
export function isSkippable(error: unknown): error is InputError {
  return error instanceof InputError && !(error instanceof UnskippableError);
}

/** The usual shape of an input error: which file, what is wrong with it, and what to do. */
export function badFile(path: string, cause: string, remedy: string): InputError {
  return new InputError(`${path}: ${cause}. ${remedy}`);
}

/** Several faults in one error, so that the user can mend them all before the next try. */
export function manyProblems(heading: string, problems: string[], advice?: string): InputError {
  const lines = [heading, ...problems.map((problem) => `  - ${problem}`)];
  return new InputError([...lines, ...(advice ? [advice] : [])].join('\n'));
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The code of a system or zlib error, such as ENOENT. */
export function codeOf(error: unknown): string | undefined {
  return error && typeof error === 'object' && 'code' in error ? String(error.code) : undefined;
}

const OPEN_FAULTS: Record<string, [cause: string, remedy: string]> = {
  ENOENT: ['no such file or folder', 'Check the path.'],
  ENOTDIR: ['a part of this path is not a folder', 'Check the path.'],
  EISDIR: ['this is a folder, not a file', 'Name a file.'],
  EACCES: ['permission denied', 'Check who may read it.'],
  ELOOP: ['its symbolic links form a loop', 'Mend the link.'],
  ENAMETOOLONG: ['the name is too long', 'Check the path.'],
};

/** Turns a failure to open one of the user's files into an input error; others pass unchanged. */
export function explainOpenFailure(path: string, error: unknown): unknown {
  const fault = OPEN_FAULTS[codeOf(error) ?? ''];
  return fault ? badFile(path, ...fault) : error;
}
