import { expect } from 'vitest';
import { PORE_FILE_FORMAT } from '../../steps/model/pore-file.ts';
import { testNeeding } from '../support/needs.ts';
import { sampleIn, writeIn } from '../support/sample.ts';
import { sampleOf } from '../support/standards.ts';
import { hasNextflow, Launch } from './support/pipeline.ts';
import { expectSameAsFoxtailRun } from './support/results.ts';

testNeeding([hasNextflow], 'designed tails, with a fitted pore model', async () => {
  const tail = 'A30-GCATATGACT-A70';
  const { reads, pod5, folder } = await sampleOf('nextflow', [
    { tail, count: 20, covered: [[40, 110]] },
  ]);
  const rows = [`own,${reads},${pod5},tx1=A30-N10-A70;other=A50`, `shared,${reads},${pod5},`];
  const sheet = writeIn(folder, 'sheet.csv', ['sample,reads,pod5,tail_design', ...rows].join('\n'));
  const fitted = { format: PORE_FILE_FORMAT, threshold: 0.8, levels: {} };
  const model = writeIn(folder, 'pore-model.json', JSON.stringify(fitted));
  const args = ['--input', sheet, '--tail_design', tail, '--model', model];
  const launch = new Launch();
  await launch.run(...args, '--part_size', 12);
  await expectSameAsFoxtailRun(launch.results, args);
  const [own, shared] = ['own', 'shared'].map((name) => sampleIn(launch.results, name).qc);
  expect(own.tailDesigns).toMatchObject([{ contig: 'tx1', reads: 20 }, { reads: 0 }]);
  expect(shared.tailDesigns).toMatchObject([{ name: tail, reads: 20 }]);
  expect(shared.poreParameters.threshold).toBe(0.8);
});
