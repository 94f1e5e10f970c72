// Writes exports/: the results in the forms that other programs read.
import { join } from 'node:path';
import { checkSampleDirs } from '../lib/exchange/annotated/annotated.ts';
import { writeFileAtomic } from '../lib/files/atomic.ts';
import { log } from '../lib/log.ts';
import type { ExportKind } from '../lib/options/export.ts';
import type { BamJob } from './bam/bam.ts';
import { NotExportable, type ExportJob } from './job.ts';

export const EXPORTS_FOLDER = 'exports';
/** Ends the name of the file that says why an export is missing. */
export const REFUSAL_FILE = 'not_exported.txt';

type Writer = (job: ExportJob) => Promise<void>;

/** The kinds that are made from the results alone. Each is loaded only when it is asked for. */
const WRITERS: Record<Exclude<ExportKind, 'bam'>, () => Promise<Writer>> = {
  sites: async () => (await import('./sites/sites.ts')).writeSites,
  matrices: async () => (await import('./matrices.ts')).writeMatrices,
  parquet: async () => (await import('./parquet/tables.ts')).writeParquetTables,
};

async function orExplain(writing: Promise<void>, what: string, note: string): Promise<void> {
  try {
    await writing;
  } catch (error) {
    if (!(error instanceof NotExportable)) throw error;
    const text = `${what} was not exported: ${error.message}`;
    writeFileAtomic(note, `${text}\n`);
    log.warn(text);
  }
}

/** Every kind but `bam`. `outdir` is exports/. */
export async function exportTables(kinds: ExportKind[], job: ExportJob): Promise<void> {
  checkSampleDirs(job);
  for (const kind of kinds) {
    if (kind === 'bam') continue;
    const outdir = join(job.outdir, kind);
    const write = await WRITERS[kind]();
    await orExplain(write({ ...job, outdir }), `"${kind}"`, join(outdir, REFUSAL_FILE));
  }
}

/** One sample's BAM, apart from the rest so that a cluster can give each a task. */
export async function exportBam(job: BamJob): Promise<void> {
  const { name, folder } = job.sample;
  const outdir = join(job.outdir, 'bam');
  const { writeTaggedBam } = await import('./bam/bam.ts');
  const note = join(outdir, `${folder}.${REFUSAL_FILE}`);
  await orExplain(writeTaggedBam({ ...job, outdir }), `The BAM of ${name}`, note);
}

/** All of them on one machine. Each sample's `runs` name the local files that were analysed. */
export async function exportAll(
  kinds: ExportKind[],
  job: ExportJob & Pick<BamJob, 'reference' | 'skipBadFiles'>,
): Promise<void> {
  await exportTables(kinds, job);
  if (!kinds.includes('bam')) return;
  // In turn, as each holds the labels of all its sample's reads.
  for (const [index, sample] of job.samples.entries()) {
    await exportBam({ ...job, sample, sampleDir: job.sampleDirs[index]! });
  }
}
