// The tables that have a row for each read or residue, laid out as they are in the results.
import { existsSync } from 'node:fs';
import { basename, join } from 'node:path';
import { ANALYSIS_FILES, RECLASSIFIED_FILES } from '../../lib/exchange/results/analysis.ts';
import { findSampleFiles, sampleFiles } from '../../lib/exchange/results/layout.ts';
import { MOLECULE_FILES } from '../../lib/exchange/results/molecules.ts';
import type { ExportJob } from '../job.ts';
import { convertTable } from './convert.ts';

/** Each table with its folder under exports/parquet/. Not every sample has every table. */
function* tablesOf(job: ExportJob): Generator<[table: string, folder: string]> {
  const { samples, sampleDirs, analysis, reclassified } = job;
  for (const name of [ANALYSIS_FILES.merged, ANALYSIS_FILES.spread]) {
    yield [join(analysis, name), 'analysis'];
  }
  for (const name of [MOLECULE_FILES.molecules, MOLECULE_FILES.members]) {
    if (existsSync(join(analysis, name))) yield [join(analysis, name), 'analysis'];
  }
  for (const [index, { folder }] of samples.entries()) {
    for (const path of Object.values(findSampleFiles(sampleDirs[index]!))) {
      if (path.endsWith('.tsv') && existsSync(path)) yield [path, join('samples', folder)];
    }
    if (!reclassified) continue;
    const { classes, residues } = sampleFiles(join(reclassified, folder));
    for (const path of [
      classes,
      residues,
      join(reclassified, folder, RECLASSIFIED_FILES.removed),
    ]) {
      yield [path, join('analysis', ANALYSIS_FILES.reclassified, folder)];
    }
  }
}

export async function writeParquetTables(job: ExportJob): Promise<void> {
  for (const [table, folder] of tablesOf(job)) {
    const name = basename(table).replace(/\.tsv(\.gz)?$/, '.parquet');
    await convertTable(table, join(job.outdir, folder, name));
  }
}
