import { Vector, type Data } from 'apache-arrow';
import type { ArrowFile, Columns } from './arrow-file.ts';
import {
  makeRunInfo,
  RUN_MAP_COLUMNS,
  RUN_NUMBER_COLUMNS,
  RUN_TEXT_COLUMNS,
  type RunInfo,
} from './records.ts';

const REQUIRED_COLUMNS = ['acquisition_id', 'sample_rate', 'sequencing_kit'];

/** Read from its buffers, since Arrow's own map rows confuse keys with their methods. */
function readMap(data: Data, row: number): Map<string, string> {
  const [keys, values] = data.children[0]!.children.map((child) => new Vector([child]));
  const map = new Map<string, string>();
  for (let index = data.valueOffsets[row]; index < data.valueOffsets[row + 1]; index++) {
    map.set(String(keys!.get(index)), String(values!.get(index) ?? ''));
  }
  return map;
}

function decodeRuns(columns: Columns): RunInfo[] {
  const missing = REQUIRED_COLUMNS.find((name) => !columns.has(name));
  if (missing) throw new Error(`the run information has no column ${missing}`);
  const vectors = new Map([...columns].map(([name, data]) => [name, new Vector([data])]));
  return Array.from({ length: columns.get('acquisition_id')!.length }, (_, row) => {
    const run = makeRunInfo({});
    for (const name of RUN_TEXT_COLUMNS) run[name] = String(vectors.get(name)?.get(row) ?? '');
    for (const name of RUN_NUMBER_COLUMNS) run[name] = Number(vectors.get(name)?.get(row) ?? 0);
    for (const name of RUN_MAP_COLUMNS) {
      if (columns.has(name)) run[name] = readMap(columns.get(name)!, row);
    }
    return run;
  });
}

export function readRunTable(table: ArrowFile): RunInfo[] {
  const runs: RunInfo[][] = [];
  for (let index = 0; index < table.batchCount; index++) {
    runs.push(decodeRuns(table.columns(index)));
  }
  return runs.flat();
}

/** Before schema v3 the runs are a dictionary of structs in the reads table. */
export function readRunDictionary(reads: ArrowFile): RunInfo[] {
  return (reads.dictionary('run_info')?.data ?? []).flatMap(({ type, children }) => {
    if (children.length === 0) throw new Error('it has no table of run information');
    return decodeRuns(new Map(children.map((child, index) => [type.children[index].name, child])));
  });
}
