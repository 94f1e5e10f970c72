// The matrices and the Parquet files, as edgeR, pandas, pyarrow and DuckDB read them.
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { convertTable } from '../../steps/export/parquet/convert.ts';
import { STORED } from '../released/release.ts';
import { fileOf, tsv } from '../support/analysis.ts';
import { lengthsSample, sheetOf } from '../support/lengths-only.ts';
import { pythonModule, rPackage, testNeeding } from '../support/needs.ts';
import { execute, foxtail, readTsv, scratch, succeeds } from '../support/run.ts';
import { SAMPLES, simulate } from '../support/simulated.ts';
import { exportedExperiment, exportFrom, readBack } from './support.ts';

type Row = Record<string, string>;

const [PANDAS, PYARROW] = [pythonModule('pandas'), pythonModule('pyarrow')];
const experiment = exportedExperiment('matrices,parquet');

const sum = (rows: Row[], column: string) => rows.reduce((all, row) => all + +row[column], 0);

function medianLength(reads: Row[]) {
  const lengths = reads.map((read) => +read.polya_length).sort((a, b) => a - b);
  const middle = (lengths.length - 1) / 2;
  return reads.length ? (lengths[Math.floor(middle)] + lengths[Math.ceil(middle)]) / 2 : null;
}

/** Counted afresh from the single reads. */
const QUANTITIES: Record<string, (reads: Row[]) => number | null> = {
  reads: (reads) => reads.length,
  tail_nucleotides: (reads) => Number(sum(reads, 'polya_length').toFixed(3)),
  median_length: medianLength,
  decorated_reads: (reads) => reads.filter((read) => read.class === 'decorated').length,
  residues: (reads) => [...'CGU'].reduce((all, base) => all + sum(reads, `prediction_${base}`), 0),
  residues_C: (reads) => sum(reads, 'prediction_C'),
  residues_G: (reads) => sum(reads, 'prediction_G'),
  residues_U: (reads) => sum(reads, 'prediction_U'),
};

async function expectMatrices(results: string, exported = results) {
  const tables = await readBack('matrices', join(exported, 'exports/matrices'));
  const reads = readTsv(join(results, 'analysis/merged.tsv.gz'));
  const ids = new Set(reads.map((read) => read.ensembl_transcript_id_short));
  expect(new Set(tables.transcripts.index)).toEqual(ids);
  for (const [name, count] of Object.entries(QUANTITIES)) {
    const { index, columns, data, kinds } = tables[name];
    const readsOf = (id: string, sample: string) =>
      reads.filter(
        (read) => read.ensembl_transcript_id_short === id && read.sample_name === sample,
      );
    expect(index, name).toEqual(tables.transcripts.index);
    expect(data, name).toEqual(
      index.map((id: string) => columns.map((sample: string) => count(readsOf(id, sample)))),
    );
    expect(kinds.join(''), name).toMatch(/^[if]+$/);
  }
  expect(tables.reads.columns).toEqual(tables.samples.index);
  expect(Math.max(...tables.residues.data.flat())).toBeGreaterThan(0);
  return tables;
}

/** Gives the files' names. */
async function expectParquet(results: string, exported = results) {
  const files: Record<string, { types: Row; rows: Record<string, unknown>[] }> = await readBack(
    'parquet',
    join(exported, 'exports/parquet'),
  );
  for (const [name, { types, rows }] of Object.entries(files)) {
    const path = join(results, name.replace(/parquet$/, 'tsv'));
    const table = readTsv(existsSync(path) ? path : `${path}.gz`);
    const typed = (column: string, cell: string) => {
      if (cell === 'NA' || cell === '') return null;
      return { string: cell, bool: cell === 'TRUE' }[types[column]] ?? Number(cell);
    };
    const expected = table.map((row) =>
      Object.fromEntries(Object.entries(row).map(([key, cell]) => [key, typed(key, cell)])),
    );
    expect(rows, name).toEqual(expected);
    // A new column of numbers needs its type in steps/export/parquet/types.ts.
    const numbersAsText = Object.keys(types).filter((column) => {
      const cells = rows.map((row) => row[column]).filter((cell) => typeof cell === 'string');
      return column !== 'qc_tag' && cells.length > 0 && cells.every((cell) => isFinite(+cell));
    });
    expect(numbersAsText, name).toEqual([]);
  }
  return Object.keys(files);
}

testNeeding([PANDAS], 'each matrix holds what the single reads add up to', async () => {
  const tables = await expectMatrices((await experiment()).results);
  expect(tables.residues_G.columns).toEqual(SAMPLES);
});

testNeeding([rPackage('edgeR')], 'edgeR fits the matrices as the manual loads them', async () => {
  const { folder, results } = await experiment();
  const manual = readFileSync(join(import.meta.dirname, '../../docs/exports.md'), 'utf8');
  const script = `${/```r\n([^`]+)```/.exec(manual)![1]}
    cat(nrow(fit$coefficients), y$samples$lib.size, as.character(y$samples$group))`;
  const { stdout } = await succeeds(execute('Rscript', [fileOf(script)], { cwd: folder }));
  const reads = readTsv(join(results, 'analysis/merged.tsv.gz'));
  const sizes = SAMPLES.map((name) => reads.filter((read) => read.sample_name === name).length);
  expect(stdout).toBe([6, ...sizes, ...SAMPLES.map((name) => name.slice(0, 2))].join(' '));
});

testNeeding([PANDAS], 'a sample without signal has lengths, and no residues of 0', async () => {
  const rows = await Promise.all(['WT-1', '2 ü', 'KO_1'].map(lengthsSample));
  rows[1].pod5 = '';
  const results = scratch();
  const flags = ['--input', sheetOf(rows), '--outdir', results, '--threads', 1];
  await succeeds(foxtail(['run', ...flags, '--export', 'matrices']));
  const tables = await expectMatrices(results);
  expect(tables.median_length.columns).toEqual(['WT-1', '2 ü', 'KO_1']);
  expect(tables.residues.columns).toEqual(['WT-1', 'KO_1']);
  expect(tables.samples.data.map((row: unknown[]) => row.at(-1))).toEqual([true, false, true]);
});

testNeeding([PYARROW], 'each Parquet file holds its table, with numbers as numbers', async () => {
  expect(await expectParquet((await experiment()).results)).toEqual(
    expect.arrayContaining([
      'analysis/merged.parquet',
      'analysis/reclassified/KO_3/read_classes.parquet',
      'samples/WT_1/calls.parquet',
    ]),
  );
});

testNeeding([PYARROW], 'so do those of cDNA, with molecules and the pore caller', async () => {
  const { file } = await simulate(
    '--reads',
    120,
    '--transcripts',
    6,
    '--library',
    'cdna',
    '--copies',
    2,
  );
  const flags = ['--reads', file('WT_2/calls.bam'), '--pod5', file('WT_2/pod5'), '--sample', 's'];
  const more = [
    '--prefix',
    'p',
    '--skip-reclassify',
    '--umi',
    '--threads',
    1,
    '--export',
    'parquet',
  ];
  await succeeds(foxtail(['run', ...flags, ...more, '--outdir', file('out')]));
  expect(await expectParquet(file('out'))).toEqual(
    expect.arrayContaining(['samples/s/p_read_details.parquet', 'analysis/molecules.parquet']),
  );
});

testNeeding([PANDAS, PYARROW], 'the results of release 0.1.0 are exported', async () => {
  const [results, outdir] = [join(STORED, 'results'), scratch()];
  await succeeds(exportFrom(results, 'matrices,parquet', '--outdir', outdir));
  await expectMatrices(results, outdir);
  expect(await expectParquet(results, outdir)).toContain('samples/KO_2/read_classes.parquet');
});

testNeeding(
  [pythonModule('duckdb')],
  'DuckDB reads many row groups, and text as text',
  async () => {
    const count = 140_000;
    const rows = Array.from({ length: count }, (_, at) => [
      ...[at % 2 ? "'=ü" : 'NA', '007', `r${at}`],
      ...[at % 7 ? at / 4 : 'NA', at, 0],
    ]);
    const header = [
      'sample_name',
      'tail_length',
      'readname',
      'polya_length',
      'window_start',
      'prediction_C',
    ];
    const path = join(scratch(), 'a.parquet');
    await convertTable(fileOf(tsv([header, ...rows]), 'a.tsv'), path);
    const matches = `readname = 'r' || window_start and tail_length = '007' and polya_length
    is not distinct from if(window_start % 7 = 0, null, window_start / 4)`;
    const query = `select sample_name, count(distinct readname) from '${path}' where ${matches}`;
    expect(await readBack('sql', `${query} group by 1 order by 1`)).toEqual([
      ['=ü', count / 2],
      ['NA', count / 2],
    ]);
  },
);

test.each([
  ['window_start', '1.5'],
  ['polya_length', 'long'],
  ['layout_agrees', 'maybe'],
])('%s cannot hold "%s", and no file is left', async (column, cell) => {
  const [table, path] = [fileOf(`readname\t${column}\nr\t${cell}\n`), join(scratch(), 'a.parquet')];
  await expect(convertTable(table, path)).rejects.toThrow(new RegExp(`${table}.*${cell}`));
  expect(existsSync(path)).toBe(false);
});
