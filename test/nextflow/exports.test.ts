import { join } from 'node:path';
import { expect } from 'vitest';
import { testNeeding } from '../support/needs.ts';
import { scratch } from '../support/run.ts';
import { bamOf, HEADER, plainReads, pod5Of, writeIn } from '../support/sample.ts';
import { hasNextflow, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun, filesIn } from './support/results.ts';

testNeeding([hasNextflow], 'the exports are those of foxtail run', async () => {
  const { reads, records } = plainReads(24);
  const barcoded = records.slice(0, 12);
  for (const [at, record] of barcoded.entries()) {
    record.tags = [...record.tags!, ['BC', 'Z', `SQK-RNA004_barcode0${1 + (at % 2)}`]];
  }
  const sorted = ['@HD\tVN:1.6\tSO:coordinate', ...HEADER.slice(1)];
  const [shared, own, pod5] = [
    bamOf(barcoded, sorted),
    bamOf(records.slice(12)),
    await pod5Of(reads),
  ];
  const rows = [`a,${shared},barcode01`, `b,${shared},barcode02`, `b,${own},`];
  const lines = ['pod5,sample,reads,barcode', ...rows.map((row) => `${pod5},${row}`)];
  const sheet = writeIn(scratch(), 'sheet.csv', lines.join('\n'));
  const args = ['--input', sheet, '--export', 'bam,sites,matrices,parquet'];
  const launch = new Launch();
  const log = await launch.run(...args);
  await expectSameAsFoxtailRun(launch.results, args);

  expect(filesIn(join(launch.results, 'exports/bam'))).toEqual(['a.bam', 'a.bam.bai', 'b.bam']);
  expect(log).toContain('"sites" was not exported');
});
