import { expect, test } from 'vitest';
import type { SignalRun } from '../../steps/lib/formats/signal/source.ts';
import { libraryOfModel } from '../../steps/lib/inputs/chemistry.ts';
import { chooseLibrary, type LibraryEvidence } from '../../steps/split/library.ts';

const choose = (runs: Partial<SignalRun>[], more: Partial<LibraryEvidence> = {}) =>
  chooseLibrary({
    sample: 's',
    readKits: [],
    runs: runs.map((run) => ({ kit: '', sampleRate: 4000, ...run })),
    ...more,
  });

test.for<[Partial<SignalRun>, string]>([
  [{ kit: 'sqk-drb004-24' }, 'drs'],
  [{ kit: 'SQK-RNA004-XL' }, 'drs'],
  [{ kit: 'sqk-rna001', sampleRate: 3012 }, 'drs'],
  [{ kit: 'SQK-PCB114-24-260' }, 'cdna'],
  [{ kit: 'vsk-vsk004' }, 'cdna'],
  [{ kit: 'sqk-new005', flowCellType: 'FLO-PRO004RA' }, 'drs'],
  [{ kit: 'sqk-rna-to-cdna', flowCellType: 'flo-min114' }, 'cdna'],
  [{ flowCellType: 'FLO-MIN106', sampleRate: 3012 }, 'drs'],
  [{ flowCellType: 'FLO-MIN106' }, 'cdna'],
  [{ kit: 'sqk-new005', sampleRate: 5000 }, 'cdna'],
])('%j is %s, with no warning', ([run, library]) => {
  expect(choose([run])).toEqual({ library, warnings: [] });
});

test.for<[Partial<SignalRun>[], RegExp]>([
  [[{}], /no known model, kit or flow cell/],
  [[{ kit: 'sqk-new005' }], /only sqk-new005 \(kit\)/],
  [[{ kit: 'sqk-lsk114', flowCellType: 'FLO-MIN004RA' }], /RNA: FLO-MIN004RA.*DNA: sqk-lsk114/],
  [[{ kit: 'sqk-rna004', sampleRate: 5000 }], /disagree.*5000 Hz/],
  [[{ kit: 'sqk-rna004' }, { kit: 'sqk-pcs114' }], /disagree/],
])('%j needs --library', ([runs, cause]) => {
  expect(() => choose(runs)).toThrow(cause);
  expect(() => choose(runs)).toThrow(/Give --library drs or --library cdna/);
  expect(choose(runs, { given: 'drs' }).library).toBe('drs');
});

test('the basecall model outweighs the run, which is warned of', () => {
  const { library, warnings } = choose([{ flowCellType: 'FLO-MIN114' }], { ofReads: 'drs' });
  expect(library).toBe('drs');
  expect(warnings).toEqual([expect.stringMatching(/not for direct RNA: FLO-MIN114.*--library/)]);
});

test("the reads' barcoding kit or pace serve where the run says nothing", () => {
  expect(choose([{}], { readKits: ['SQK-DRB004-24'] })).toEqual({ library: 'drs', warnings: [] });
  expect(choose([{}], { lastResort: 'cdna' })).toMatchObject({
    library: 'cdna',
    warnings: [expect.stringContaining('--library')],
  });
});

test('lengths alone need no library', () => {
  expect(choose([])).toEqual({ warnings: [expect.stringMatching(/strands.*not used.*--library/)] });
});

test('a model is told by its chemistry, and not by how its name begins', () => {
  const models = ['rna004_sup@v6.0.0', 'res_dna_r10.4.1_e8.2@v1', 'rnaseq_lab_model', 'dna_free'];
  expect(models.map(libraryOfModel)).toEqual(['drs', 'cdna', undefined, undefined]);
});
