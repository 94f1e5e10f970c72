// A finished results folder, of this release or an earlier one.
import { existsSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { badFile } from '../../lib/errors.ts';
import { ANALYSIS_FILES, ID_COLUMN, type Findings } from '../../lib/exchange/results/analysis.ts';
import { findSampleFiles } from '../../lib/exchange/results/layout.ts';
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import { readSampleList } from '../../lib/exchange/sheet.ts';
import { readJson } from '../../lib/files/json.ts';
import { rowsOf } from './rows.ts';

/** A read as the analysis counted it, after reclassification. */
export interface AnalysedRead {
  sample: string;
  name: string;
  /** The id of its transcript, gene or site: the key of the analysis' tables. */
  id: string;
  symbol: string;
  /** In nucleotides. */
  tailLength: number;
  /** From the transcript's side of the tail on. Null if the sample had no signal. */
  residues: { base: 'C' | 'G' | 'U'; position: number }[] | null;
}

export interface Results {
  /** As an absolute path. */
  readonly folder: string;
  /** In the sheet's order. `columns` are `group` and the sheet's other covariates. */
  readonly samples: { name: string; columns: Record<string, string>; qc: SampleQc }[];
  /** analysis/findings.json. */
  readonly findings: Findings;
  /** Streams the analysed reads of all samples. */
  reads(): AsyncGenerator<AnalysedRead>;
  /** Streams any table of the folder, such as "analysis/rates.tsv". Cells are text, and NA is null. */
  table(path: string): AsyncGenerator<Record<string, string | null>>;
}

type Residues = NonNullable<AnalysedRead['residues']>;

/** From G5:C50. A call such as C-WARN1 lies at the tail's end, and the analysis leaves it out. */
function parseResidues(cell: string): Residues {
  return [...cell.matchAll(/(?:^|:)([CGU])(-?[\d.]+)/g)].map(([, base, position]) => ({
    base: base as Residues[number]['base'],
    position: Number(position),
  }));
}

async function* readsIn(path: string): AsyncGenerator<AnalysedRead> {
  for await (const row of rowsOf(path)) {
    yield {
      sample: row.sample_name!,
      name: row.readname!,
      id: row[ID_COLUMN]!,
      symbol: row.symbol!,
      tailLength: Number(row.polya_length),
      residues: row.class === 'unclassified' ? null : parseResidues(row.nonA_residues!),
    };
  }
}

async function* tableIn(path: string): AsyncGenerator<Record<string, string | null>> {
  for await (const row of rowsOf(path)) {
    const cells = Object.entries(row).map(([name, cell]) => [name, cell === 'NA' ? null : cell]);
    yield Object.fromEntries(cells) as Record<string, string | null>;
  }
}

/** Opens the --outdir of a finished run, from either runner. */
export async function openResults(path: string): Promise<Results> {
  const folder = resolve(path);
  const list = join(folder, 'pipeline_info', 'samples.json');
  if (!existsSync(list)) {
    const cause = existsSync(folder) ? 'it has no pipeline_info/samples.json' : 'no such folder';
    throw badFile(path, cause, 'Name the --outdir of a finished run.');
  }
  return {
    folder,
    samples: readSampleList(list).map(({ name, columns, folder: own }) => ({
      name,
      columns,
      qc: readJson<SampleQc>(findSampleFiles(join(folder, 'samples', own)).qc),
    })),
    findings: readJson<Findings>(join(folder, 'analysis', ANALYSIS_FILES.findings)),
    reads: () => readsIn(join(folder, 'analysis', ANALYSIS_FILES.merged)),
    table: (table) => tableIn(resolve(folder, table)),
  };
}
