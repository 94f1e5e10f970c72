// A barcoded run of reads of an ordinary size, and ways to run it from anywhere.
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { BamTag } from '../../steps/lib/formats/bam/write.ts';
import { foxtail, scratch, succeeds } from '../support/run.ts';
import { bamOf, contentsOf, plainReads, writeIn } from '../support/sample.ts';
import { testSignal, writePod5 } from '../support/signal.ts';

export const BARCODES = ['01', '02', '03', '04', '05', '06'];
const BODY_SAMPLES = 20_000;

export async function barcodedRun(count: number, seed: string) {
  const { reads, records } = plainReads(count, seed);
  const body = testSignal(BODY_SAMPLES, seed);
  for (const read of reads) {
    const samples = new Int16Array(read.samples.length + body.length);
    samples.set(read.samples);
    samples.set(body, read.samples.length);
    read.samples = samples;
  }
  const tagged = records.map((record, index) => {
    const barcode: BamTag = ['BC', 'Z', `SQK-RNA004_barcode${BARCODES[index % BARCODES.length]}`];
    return { ...record, tags: [...(record.tags as BamTag[]), barcode] };
  });
  const pod5 = await writePod5(join(scratch(), 'run 1.pod5'), reads, { readBatchRows: 100 });
  return { reads, bam: bamOf(tagged), pod5 };
}

/** A sheet with a sample for each barcode, and a row for each place of signal. */
export function barcodeSheet(reads: string, ...signal: string[]) {
  const rows = BARCODES.flatMap((code) =>
    signal.map((at) => `s${code},${reads},${at},barcode${code}`),
  );
  return writeIn(scratch(), 'sheet.csv', ['sample,reads,pod5,barcode', ...rows].join('\n'));
}

type Flags = (string | number)[];

export const attempt = (flags: Flags, env: NodeJS.ProcessEnv, outdir = scratch()) =>
  foxtail(['run', ...flags, '--threads', 1, '--outdir', outdir], { env });

export async function run(flags: Flags, env: NodeJS.ProcessEnv = {}, outdir = scratch()) {
  const { stderr } = await succeeds(attempt(flags, env, outdir));
  return { outdir, log: stderr, tables: contentsOf(outdir) };
}

/** The files under a folder that hold this text. */
export function filesHolding(folder: string, text: string) {
  return readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name))
    .filter((path) => readFileSync(path).includes(text));
}
