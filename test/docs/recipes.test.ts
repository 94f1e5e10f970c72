// The recipes for one machine, each with its own sheet and command, on simulated reads.
import { readFileSync, renameSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { blocksOf, typeIn } from '../support/manual.ts';
import { readJsonFile, scratch } from '../support/run.ts';
import { bamOf, plainReads, placeIn, pod5Of, writeIn } from '../support/sample.ts';
import { simulate } from '../support/simulated.ts';

async function follow(recipe: string, folder: string) {
  for (const { language, body } of blocksOf(`recipes/${recipe}.md`)) {
    if (language === 'csv') writeIn(folder, 'samplesheet.csv', body);
    else await typeIn(folder, body);
  }
  return readJsonFile(join(folder, 'results/analysis/findings.json'));
}

test('a knock-out experiment', async () => {
  const findings = await follow('knock-out', (await simulate('--reads', 600)).folder);
  expect(findings).toMatchObject({ level: 'gene', design: '~ litter + group' });
  expect(findings.comparisons).toMatchObject([{ condition1: 'WT', table: 'rates' }]);
});

test('tail lengths alone', async () => {
  const findings = await follow('lengths-alone', (await simulate('--reads', 600)).folder);
  expect(findings.comparisons).toMatchObject([
    { compositionMeasured: false, tailLength: { table: 'lengths' } },
  ]);
});

test('a barcoded run', async () => {
  const folder = scratch();
  const { reads, records } = plainReads(20);
  records.forEach(({ tags }, index) => tags!.push(['BC', 'Z', `barcode0${1 + (index % 5)}`]));
  bamOf(records, undefined, join(folder, 'calls.bam'));
  await pod5Of(reads, placeIn(folder, 'pod5/a.pod5'));
  const { samples } = await follow('barcoded-run', folder);
  expect(samples.map((sample) => sample.reads)).toEqual([4, 4, 4, 4]);
});

test('mRNA vaccine QC', async () => {
  const { folder, file } = await simulate('--reads', 120);
  for (const name of ['calls.bam', 'pod5']) renameSync(file('WT_1', name), file(name));
  await follow('vaccine-qc', folder);
  expect(readFileSync(file('results/samples/calls/tail_segments.tsv'), 'utf8')).toContain(
    'no_linker',
  );
});
