// Ids by samples, a file for each quantity. They are summary_by_sample.tsv turned on its side, so
// they count whatever the analysis counted, at its level.
import { join } from 'node:path';
import {
  ANALYSIS_FILES,
  ID_COLUMN,
  LENGTH_COUNT_COLUMN,
} from '../lib/exchange/results/analysis.ts';
import { RESIDUES } from '../lib/exchange/results/labels.ts';
import { findSampleFiles } from '../lib/exchange/results/layout.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import type { Sample } from '../lib/exchange/sheet.ts';
import { badFile } from '../lib/errors.ts';
import { readJson } from '../lib/files/json.ts';
import { lookupBy, RERUN, scanTable, type Header, type Row } from '../lib/formats/tables/scan.ts';
import { TableWriter, writeTable } from '../lib/formats/tables/write.ts';
import type { ExportJob } from './job.ts';

interface Quantity {
  name: string;
  /** Such a matrix leaves out the samples without signal: 0 would be false, and edgeR refuses NA. */
  needsSignal: boolean;
  /** For a sample that has no read of the id. */
  empty: number;
  reader: (header: Header) => (row: Row) => number;
}

const cellOf =
  (name: string): Quantity['reader'] =>
  ({ column }) => {
    const at = column(name);
    return (row) => row.number(at);
  };

const readCount: Quantity['reader'] = (header) =>
  cellOf(header.names.includes(LENGTH_COUNT_COLUMN) ? LENGTH_COUNT_COLUMN : 'counts_total')(header);

/** The rounding undoes that of the mean's division. */
const totalLength: Quantity['reader'] = (header) => {
  const [mean, reads] = [cellOf('polya_mean')(header), readCount(header)];
  return (row) => Number((mean(row) * reads(row)).toFixed(3));
};

function ofComposition(name: string, column: string): Quantity {
  return { name, needsSignal: true, empty: 0, reader: cellOf(column) };
}

const QUANTITIES: Quantity[] = [
  { name: 'reads', needsSignal: false, empty: 0, reader: readCount },
  { name: 'tail_nucleotides', needsSignal: false, empty: 0, reader: totalLength },
  { name: 'median_length', needsSignal: false, empty: NaN, reader: cellOf('polya_median') },
  ofComposition('decorated_reads', 'counts_nonA'),
  ofComposition('residues', 'hits_nonA'),
  ...RESIDUES.map((base) => ofComposition(`residues_${base}`, `hits_${base}`)),
];

/** Holds one row at a time. */
class Matrix {
  readonly quantity: Quantity;
  readonly table: TableWriter;
  /** By the sample's place in the sheet. */
  readonly values: Float64Array;
  readonly #shown: number[];

  constructor(quantity: Quantity, outdir: string, samples: Sample[], shown: number[]) {
    const header = [ID_COLUMN, ...shown.map((at) => samples[at]!.name)];
    this.quantity = quantity;
    this.table = new TableWriter(join(outdir, `${quantity.name}.tsv`), header);
    this.values = new Float64Array(samples.length).fill(quantity.empty);
    this.#shown = shown;
  }

  endRow(id: string): void {
    this.table.write([id, ...this.#shown.map((at) => this.values[at])]);
    this.values.fill(this.quantity.empty);
  }
}

/** The summary has the rows of one id together. Gives the ids in their order. */
async function fillMatrices(
  path: string,
  samples: Sample[],
  matrices: Matrix[],
): Promise<Set<string>> {
  const ids = new Set<string>();
  let current: string | undefined;
  const endRow = (): void => {
    if (current !== undefined) for (const matrix of matrices) matrix.endRow(current);
  };
  await scanTable(path, (header) => {
    const idColumn = header.column(ID_COLUMN);
    const placeOf = lookupBy(header.column('sample_name'), (text) => {
      const place = samples.findIndex(({ name }) => name === text);
      if (place < 0) throw badFile(path, `${text} is no sample of this run`, RERUN);
      return place;
    });
    const readers = matrices.map(({ quantity }) => quantity.reader(header));
    return (row) => {
      const id = row.text(idColumn);
      if (id !== current) {
        if (ids.has(id)) throw badFile(path, `the rows of ${id} are not together`, RERUN);
        endRow();
        ids.add((current = id));
      }
      const place = placeOf(row);
      for (const [at, { values }] of matrices.entries()) values[place] = readers[at]!(row);
    };
  });
  endRow();
  return ids;
}

/** The names of the matrices' rows, in the same order. */
async function writeRowNames({ analysis, outdir }: ExportJob, ids: Set<string>): Promise<void> {
  let columns: string[] = [];
  const rows: string[][] = [];
  await scanTable(join(analysis, ANALYSIS_FILES.transcripts), ({ names, column }) => {
    columns = names;
    const id = column(ID_COLUMN);
    return (row) => void (ids.has(row.text(id)) && rows.push(row.texts()));
  });
  writeTable(join(outdir, ANALYSIS_FILES.transcripts), columns, rows);
}

export async function writeMatrices(job: ExportJob): Promise<void> {
  const { samples, sampleDirs, analysis, outdir } = job;
  const hasSignal = sampleDirs.map(
    (folder) => readJson<SampleQc>(findSampleFiles(folder).qc).compositionMeasured !== false,
  );
  const matrices = QUANTITIES.flatMap((quantity) => {
    const shown = [...samples.keys()].filter((at) => hasSignal[at] || !quantity.needsSignal);
    return shown.length > 0 ? new Matrix(quantity, outdir, samples, shown) : [];
  });
  try {
    const summary = join(analysis, ANALYSIS_FILES.summaryBySample);
    await writeRowNames(job, await fillMatrices(summary, samples, matrices));
    for (const { table } of matrices) table.commit();
  } finally {
    for (const { table } of matrices) table.discard();
  }
  writeTable(
    join(outdir, 'samples.tsv'),
    ['sample_name', ...Object.keys(samples[0]!.columns), 'composition_measured'],
    samples.map(({ name, columns }, at) => [
      name,
      ...Object.keys(samples[0]!.columns).map((key) => columns[key] || undefined),
      hasSignal[at],
    ]),
  );
}
