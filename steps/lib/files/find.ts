import { readdirSync, realpathSync, statSync, type Stats } from 'node:fs';
import { join, relative, sep } from 'node:path';
import { explainOpenFailure } from '../errors.ts';
import { compareText } from '../wording.ts';

function statOf(path: string): Stats {
  try {
    return statSync(path);
  } catch (error) {
    throw explainOpenFailure(path, error);
  }
}

/**
 * The files that these paths name: a file as it is, and from a folder, at any depth, those whose
 * name matches. Hidden entries are passed over; a file reached twice through links counts once.
 */
export function findFiles(
  paths: string[],
  namePattern: RegExp,
  onOther?: (path: string) => void,
): string[] {
  const seen = new Set<string>();
  const found: string[] = [];

  function visit(path: string, stats: Stats): void {
    const realPath = realpathSync(path);
    if (seen.has(realPath)) return;
    seen.add(realPath);
    if (!stats.isDirectory()) {
      found.push(path);
      return;
    }
    for (const name of readdirSync(path).sort(compareText)) {
      const child = join(path, name);
      // A dead link is a fault only where it stands for a file that we want.
      const isWanted =
        !name.startsWith('.') &&
        (namePattern.test(name) || statSync(child, { throwIfNoEntry: false })?.isDirectory());
      if (isWanted) visit(child, statOf(child));
      else onOther?.(child);
    }
  }

  for (const path of paths) visit(path, statOf(path));
  return found;
}

const NO_NAME = /^$/;

/** All else that a folder holds, hidden entries too, by its path within the folder. */
export function findOtherFiles(folder: string, taken: string[]): string[] {
  const known = new Set(taken);
  const others: string[] = [];
  findFiles([folder], NO_NAME, (path) => {
    if (!known.has(path)) others.push(relative(folder, path).replaceAll(sep, '/'));
  });
  return others.sort(compareText);
}
