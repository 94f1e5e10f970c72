// `foxtail export`: the export stage on finished results, of this release or an earlier one.
import { existsSync, readdirSync, readFileSync, realpathSync, rmSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { exportAll, EXPORTS_FOLDER, REFUSAL_FILE } from '../../export/export.ts';
import { badFile, manyProblems } from '../../lib/errors.ts';
import { ANALYSIS_FILES } from '../../lib/exchange/results/analysis.ts';
import { RUN_FILE } from '../../lib/exchange/results/ownership.ts';
import type { RunRecord } from '../../lib/exchange/results/run.ts';
import { readSampleList } from '../../lib/exchange/sheet.ts';
import { readJson } from '../../lib/files/json.ts';
import { log } from '../../lib/log.ts';
import { exportKinds, type ExportKind } from '../../lib/options/export.ts';
import { publish } from '../../runner/publish.ts';
import { Workspace } from '../../runner/workspace.ts';
import type { ExportCommandOptions } from './options.ts';
import { withLocalReads } from './reads.ts';

function checkFolders(results: string, outdir: string): void {
  if (!existsSync(join(results, RUN_FILE))) {
    const cause = existsSync(results) ? `there is no ${RUN_FILE} here` : 'no such folder';
    throw badFile(results, cause, 'Name the --outdir of a finished run.');
  }
  if (existsSync(join(outdir, RUN_FILE)) && realpathSync(outdir) !== realpathSync(results)) {
    throw badFile(outdir, "this holds another run's results", 'Choose another --outdir.');
  }
}

/** A run goes on without an export that it cannot make, but here that was all that was asked. */
function refuseEmptyKinds(kinds: ExportKind[], exports: string): void {
  const reasons = kinds.flatMap((kind) => {
    const names = readdirSync(join(exports, kind));
    if (!names.every((name) => name.endsWith(REFUSAL_FILE))) return [];
    return names.map((name) => readFileSync(join(exports, kind, name), 'utf8').trim());
  });
  if (reasons.length > 0) throw manyProblems('Nothing was written:', reasons);
}

export async function exportResults(options: ExportCommandOptions): Promise<void> {
  const { results, reference, outdir = results } = options;
  const kinds = exportKinds(options.export);
  checkFolders(results, outdir);
  const workspace = new Workspace(resolve(outdir));
  const record = readJson<RunRecord>(join(results, RUN_FILE));
  const listed = readSampleList(join(results, 'pipeline_info', 'samples.json'));
  const analysis = join(results, 'analysis');
  const reclassified = join(analysis, ANALYSIS_FILES.reclassified);
  // Not the workspace's own tidying, which would remove the steps that a rerun can reuse.
  const scratch = workspace.scratch('export');
  const staged = join(scratch, 'results');
  try {
    const samples = kinds.includes('bam')
      ? await withLocalReads(listed, options, record, join(scratch, 'reads'))
      : listed;
    await exportAll(kinds, {
      samples,
      sampleDirs: samples.map(({ folder }) => join(results, 'samples', folder)),
      analysis,
      reclassified: record.parameters.skip_reclassify ? undefined : reclassified,
      reference,
      skipBadFiles: record.parameters.skip_bad_files === true,
      outdir: join(staged, EXPORTS_FOLDER),
    });
    refuseEmptyKinds(kinds, join(staged, EXPORTS_FOLDER));
    publish(staged, outdir, (file) =>
      kinds.some((kind) => file.startsWith(`${EXPORTS_FOLDER}/${kind}/`)),
    );
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
  log.info(`The exports are in ${join(outdir, EXPORTS_FOLDER)}`);
}
