// A small experiment whose samples can be given with their signal or without it.
import { join } from 'node:path';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { foxtail, readJsonFile, scratch, succeeds } from './run.ts';
import { bamOf, HEADER, pod5Of, recordOf, TAIL, tailSignal, writeIn } from './sample.ts';
import { testId } from './signal.ts';

const CONTIGS = ['tx1', 'tx2', 'tx3', 'tx4', 'tx5', 'tx6'];
/** Its tails are twice as long in the samples whose names begin with KO. */
export const SHIFTED = 'tx2';

export interface SheetRow {
  name: string;
  reads: string;
  pod5: string;
}

export async function lengthsSample(name: string): Promise<SheetRow> {
  const random = seededRandom('lengths', name);
  const reads = Array.from({ length: 15 * CONTIGS.length }, (_, at) => ({
    read_id: testId(name, at),
    samples: tailSignal(`${name}${at}`, random() < 0.3 ? 30 + (at % 20) : undefined),
  }));
  const records = reads.map(({ read_id }, at) => {
    const contig = CONTIGS[at % CONTIGS.length];
    const factor = contig === SHIFTED && name.startsWith('KO') ? 2 : 1;
    const length = Math.round(factor * (60 + 40 * random()));
    return recordOf(read_id, { contig }, { ...TAIL, length });
  });
  const header = [HEADER[0], ...CONTIGS.map((id) => `@SQ\tSN:${id}\tLN:1000`), ...HEADER.slice(2)];
  return { name, reads: bamOf(records, header), pod5: await pod5Of(reads) };
}

export function sheetOf(rows: SheetRow[]) {
  const lines = rows.map(({ name, reads, pod5 }) => [name, name.slice(0, 2), reads, pod5].join());
  return writeIn(scratch(), 'sheet.csv', ['sample,group,reads,pod5', ...lines].join('\n'));
}

export async function runSheet(rows: SheetRow[]) {
  const outdir = scratch();
  const flags = ['--input', sheetOf(rows), '--outdir', outdir, '--threads', 1];
  const { stderr: log } = await succeeds(foxtail(['run', ...flags]));
  return { outdir, log, findings: readJsonFile(join(outdir, 'analysis/findings.json')) };
}
