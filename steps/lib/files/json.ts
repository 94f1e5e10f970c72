import { readFileSync } from 'node:fs';
import { badFile, explainOpenFailure } from '../errors.ts';
import { writeFileAtomic } from './atomic.ts';

export function writeJson(path: string, value: unknown): void {
  writeFileAtomic(path, `${JSON.stringify(value, null, 2)}\n`);
}

/** Reads JSON that foxtail wrote itself; the type is trusted, not checked. */
export function readJson<Value>(path: string): Value {
  try {
    return JSON.parse(readFileSync(path, 'utf8')) as Value;
  } catch (error) {
    if (!(error instanceof SyntaxError)) throw explainOpenFailure(path, error);
    throw badFile(path, 'this is not valid JSON', 'Run the step that wrote it again.');
  }
}
