// Writes exports/: the results in the forms that other programs read.
import { join } from 'node:path';
import { checkSampleDirs } from '../lib/exchange/annotated/annotated.ts';
import { writeFileAtomic } from '../lib/files/atomic.ts';
import { log } from '../lib/log.ts';
import type { ExportKind } from '../lib/options/export.ts';
import { NotExportable, type ExportJob } from './job.ts';

export const EXPORTS_FOLDER = 'exports';
/** Ends the name of the file that says why an export is missing. */
export const REFUSAL_FILE = 'not_exported.txt';

type Writer = (job: ExportJob) => Promise<void>;

/** The kinds that are made from the results alone. Each is loaded only when it is asked for. */
const WRITERS: Record<ExportKind, () => Promise<Writer>> = {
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

/** `outdir` is exports/. */
export async function exportTables(kinds: ExportKind[], job: ExportJob): Promise<void> {
  checkSampleDirs(job);
  for (const kind of kinds) {
    const outdir = join(job.outdir, kind);
    const write = await WRITERS[kind]();
    await orExplain(write({ ...job, outdir }), `"${kind}"`, join(outdir, REFUSAL_FILE));
  }
}
