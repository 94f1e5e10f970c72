// Whole runs of each caller on real reads, beside another build if FOXTAIL_BASELINE names one.
import { mkdtempSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findFiles } from '../steps/lib/files/find.ts';
import { Pod5File } from '../steps/lib/formats/pod5/reader.ts';
import { Pod5Writer } from '../steps/lib/formats/pod5/writer.ts';
import { formatUuid } from '../steps/lib/formats/uuid.ts';
import { seededRandom } from '../steps/lib/stats/random.ts';
import { CALLERS, modelOf, type Caller } from './accuracy/runs.ts';
import { copiedReads, type Dataset } from './calling/datasets.ts';
import { bundle, cost, dataFile, microseconds, times, type Measurement } from './measurement.ts';

const READS = Number(process.env.FOXTAIL_BENCH_READS ?? 42_000);
const BASELINE = process.env.FOXTAIL_BASELINE;

/** The real tails of known kind, over and over under new ids. They have no basecalls. */
async function copiedTruth(folder: string): Promise<Dataset> {
  const paths = findFiles([dirname(dataFile('truth/pure-a'))], /\.pod5$/);
  const files = await Promise.all(
    paths.filter((path) => !path.endsWith('grafts.pod5')).map((path) => Pod5File.open(path)),
  );
  const reads = files.flatMap((file) =>
    Array.from({ length: file.readCount }, (_, row) => ({
      read: file.record(row),
      rows: file.compressedRows(row)!,
    })),
  );
  for (const file of files) file.close();
  const random = seededRandom('bench', 'truth');
  const pod5 = await Pod5Writer.create(join(folder, 'signal.pod5'));
  for (let index = 0; index < READS; index++) {
    const { read, rows } = reads[index % reads.length]!;
    pod5.add({ ...read, read_id: formatUuid(new Uint8Array(16).map(() => 256 * random())) }, rows);
  }
  pod5.commit();
  return {
    name: `copies of ${reads.length} real reads, \`--find-tails\``,
    readCount: READS,
    folder,
  };
}

function rowsOf({ name, folder }: Dataset, flags: string[], scratch: string): Measurement[] {
  const seconds = (foxtail: string[], caller: Caller): number => {
    const output = ['--outdir', mkdtempSync(join(scratch, caller)), '--cleanup'];
    const choices = ['--model', modelOf(caller), '--threads', 1];
    return cost([...foxtail, 'run', '--pod5', folder, ...flags, ...output, ...choices]).seconds;
  };
  return CALLERS.map((caller) => {
    const work = `${name}, to tables, ${caller}`;
    const ours = seconds(bundle('foxtail'), caller);
    if (!BASELINE) return { work, beside: '', result: `${microseconds(ours, READS)} a read` };
    // The first release has no pore caller.
    const peer = caller === 'pore' ? 'builtin' : caller;
    const theirs = seconds([process.execPath, join(BASELINE, 'dist/foxtail.mjs')], peer);
    const detail = `${microseconds(ours, READS)} against ${microseconds(theirs, READS)} a read`;
    return { work, beside: `the baseline, ${peer}`, result: times(theirs / ours), detail };
  });
}

export async function measure(scratch: string): Promise<Measurement[]> {
  const copied = await copiedReads(join(scratch, 'copied'), READS);
  return [
    ...rowsOf(copied, ['--reads', copied.folder], scratch),
    ...rowsOf(await copiedTruth(join(scratch, 'truth')), ['--find-tails'], scratch),
  ];
}
