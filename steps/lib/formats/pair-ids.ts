// The pair_ids files of Duplex Tools and Dorado: no header, and two read ids on each line.
import { statSync } from 'node:fs';
import { badFile } from '../errors.ts';
import { readLines } from '../files/text.ts';

/** The strand that was read first, and the one that followed it. */
export type ReadPair = [template: string, complement: string];

/** The pairs in batches. The ids are views on a block of the file: `detach` any that you keep. */
export async function* readPairIds(path: string): AsyncGenerator<ReadPair[]> {
  // With no header, a list of no pairs is an empty file, which readLines would take for damage.
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isFile() && stats.size === 0) return;
  let lineNumber = 0;
  for await (const lines of readLines(path)) {
    const batch: ReadPair[] = [];
    for (const line of lines) {
      lineNumber++;
      const ids = line.match(/\S+/g);
      if (!ids) continue;
      if (ids.length !== 2 || ids[0] === ids[1]) {
        const remedy = 'Give a file such as the pair_ids_filtered.txt of `foxtail pair`.';
        throw badFile(`${path}, line ${lineNumber}`, 'this is not two different read ids', remedy);
      }
      batch.push([ids[0], ids[1]!]);
    }
    yield batch;
  }
}

export function formatPair([template, complement]: ReadPair): string {
  return `${template} ${complement}\n`;
}

/** Dorado names a duplex read after its two strands. Undefined for any other name. */
export function pairInName(name: string): ReadPair | undefined {
  if (!name.includes(';')) return undefined;
  const [, template, complement] = /^([^;\s]+);([^;\s]+)$/.exec(name) ?? [];
  return template && complement && template !== complement ? [template, complement] : undefined;
}
