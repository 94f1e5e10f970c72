import { expect, test } from 'vitest';
import { countMolecules, type Library } from '../../../bench/molecules/count.ts';
import { scoreExperiments } from '../../../bench/molecules/discoveries.ts';
import { scratch } from '../../support/run.ts';

test.each<Library>([
  { molecules: 5, transcripts: 400, copies: 5 },
  { molecules: 100, transcripts: 5, copies: 30 },
  { molecules: 5000, copies: 1 },
  { molecules: 5000, copies: 4 },
  { molecules: 2000, copies: 4, onlySubstitutions: true },
  { molecules: 500, transcripts: 4, copies: 5, pattern: 'N'.repeat(12) },
  { molecules: 500, transcripts: 2, copies: 5, pattern: 'N'.repeat(20) },
])('the count of molecules is close to the truth: %j', (library) => {
  const { error, misplaced } = countMolecules(library, 11);
  expect(Math.abs(error)).toBeLessThan(0.03);
  // Splits and fusions must not merely cancel.
  expect(misplaced).toBeLessThan(0.03);
});

test('the FDR holds by molecule, where it fails by read', async () => {
  const scenario = { replicates: 1, transcripts: 100, molecules: 10_000, copies: 4 };
  const { byMolecule, byRead } = await scoreExperiments(scratch(), scenario, 4);
  for (const kind of ['composition', 'length'] as const) {
    // Two standard errors above 5%, for about 35 discoveries.
    expect(byMolecule[kind].fdr, kind).toBeLessThan(0.12);
    expect(byMolecule[kind].power, kind).toBeGreaterThan(0.4);
    expect(byRead[kind].fdr, kind).toBeGreaterThan(0.4);
  }
}, 300_000);
