import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as library from '../../../steps/index.ts';
import { STORED } from '../../released/release.ts';
import { readTsv, scratch } from '../../support/run.ts';
import { bamOf, plainReads, pod5Of, positionOf, writeIn } from '../../support/sample.ts';

const { InputError, openResults, runAnalysis } = library;

async function all<Item>(items: AsyncIterable<Item>) {
  const found: Item[] = [];
  for await (const item of items) found.push(item);
  return found;
}

async function smallSample() {
  const { reads, records } = plainReads(12);
  return { reads: bamOf(records), pod5: await pod5Of(reads), outdir: scratch(), threads: 1 };
}

test('the library has these names and no others', () => {
  const names = ['InputError', 'callTail', 'openPod5', 'openResults', 'runAnalysis'];
  expect(Object.keys(library).sort()).toEqual(names);
});

test('an analysis takes options by name, logs to the caller, and gives its reads', async () => {
  const lines: string[] = [];
  const options = { ...(await smallSample()), sample: '-007', skipReclassify: true, noQc: false };
  const results = await runAnalysis(options, { onLog: (line) => lines.push(line) });
  expect(lines.at(-1)).toContain('Results are in');
  expect(results.samples).toMatchObject([{ name: '-007', qc: { reads: 12 } }]);
  expect(results.findings.reclassification).toBeUndefined();

  const reads = await all(results.reads());
  plainReads(12).records.forEach(({ name }, index) => {
    const read = reads.find((one) => one.name === name)!;
    expect(read).toMatchObject({ sample: '-007', id: 'tx1', tailLength: 80 });
    const planted = positionOf(index);
    expect(read.residues!.map(({ base }) => base)).toEqual(planted ? ['G'] : []);
    if (planted) expect(Math.abs(read.residues![0].position - planted)).toBeLessThan(4);
  });
});

test('reads without signal have no residues, which is not an empty list of them', async () => {
  const results = await runAnalysis({ ...(await smallSample()), pod5: undefined });
  const reads = await all(results.reads());
  expect(reads.map(({ residues }) => residues)).toEqual(Array(12).fill(null));
});

test('bad input is an InputError with the message of the command', async () => {
  const failure = runAnalysis({ reads: 'absent.bam', outdir: scratch() });
  await expect(failure).rejects.toThrow(InputError);
  await expect(failure).rejects.toThrow(/absent\.bam/);
  await expect(runAnalysis({ minreads: 3 } as never)).rejects.toThrow(
    '"minreads" is not an option',
  );
});

test('an aborted analysis rejects, and leaves no results', async () => {
  const options = await smallSample();
  const control = new AbortController();
  const running = runAnalysis(options, { signal: control.signal });
  control.abort();
  await expect(running).rejects.toMatchObject({ name: 'AbortError' });
  expect(existsSync(join(options.outdir, 'report.html'))).toBe(false);
});

test("the release's results open whole", async () => {
  const results = await openResults(join(STORED, 'results'));
  expect(results.samples.map(({ columns }) => columns.group)).toEqual(['WT', 'WT', 'KO', 'KO']);
  const reads = await all(results.reads());
  for (const { name, reads: count, decorated } of results.findings.samples) {
    const own = reads.filter(({ sample }) => sample === name);
    expect([own.length, own.filter(({ residues }) => residues!.length).length]).toEqual([
      count,
      decorated,
    ]);
  }
  const rows = await all(results.table('analysis/fisher.tsv'));
  const asText = rows.map((row) => Object.values(row).map((cell) => cell ?? 'NA'));
  expect(asText).toEqual(readTsv(join(STORED, 'results/analysis/fisher.tsv')).map(Object.values));
});

test('a table keeps text as text, and a damaged or missing one is refused', async () => {
  const results = await openResults(join(STORED, 'results'));
  const path = writeIn(scratch(), 't.tsv', 'a\tb\n007\t\'=SUM(1)\nNA\t"x\ty"\n');
  expect(await all(results.table(path))).toEqual([
    { a: '007', b: '=SUM(1)' },
    { a: null, b: 'x\ty' },
  ]);
  writeFileSync(path, `${readFileSync(path, 'utf8')}cut`);
  await expect(all(results.table(path))).rejects.toThrow(InputError);
  await expect(all(results.table('analysis/none.tsv'))).rejects.toThrow('no such file');
  await expect(openResults(scratch())).rejects.toThrow('Name the --outdir of a finished run');
});
