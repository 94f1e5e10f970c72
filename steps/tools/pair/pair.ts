// The two steps of pairing, apart and together.
import { rmSync, statSync } from 'node:fs';
import { join, parse } from 'node:path';
import { badFile, InputError } from '../../lib/errors.ts';
import { writeFileAtomic } from '../../lib/files/atomic.ts';
import { writeCandidates } from './candidates.ts';
import { describe } from './describe.ts';
import { filterPairs } from './filter.ts';
import { candidateOptions, type CandidateSettings, type FilterSettings } from './options.ts';
import { listReadFiles } from './records.ts';

export interface PairSettings extends CandidateSettings, FilterSettings {
  reads: string;
  summary?: string;
  outputDir: string;
  doradoOnly: boolean;
}

/** The path of the candidates, less its extension. */
function stemOf(source: string, folder: string, settings: CandidateSettings): string {
  if (statSync(folder, { throwIfNoEntry: false })?.isDirectory() === false) {
    throw badFile(folder, 'this is a file, not a folder', 'Name a folder for the output.');
  }
  const lead = settings.prependSeqsummaryStem ? `${parse(source).name}_` : '';
  return join(folder, `${lead}${settings.prefix}_ids`);
}

function checkLengths({ minLength, maxLength = Infinity }: FilterSettings): void {
  if (minLength > maxLength) {
    throw new InputError('--min-length is above --max-length, so no read would do. Change one.');
  }
}

export async function pairsFromSummary(
  source: string,
  folder: string,
  settings: CandidateSettings,
): Promise<void> {
  await writeCandidates(source, `${stemOf(source, folder, settings)}.txt`, settings);
}

export async function filterCandidates(
  candidates: string,
  reads: string,
  settings: FilterSettings,
): Promise<void> {
  checkLengths(settings);
  // The limits that chose the candidates are not known here, and serve only to estimate chance.
  const limits = {
    maxSeqlenDiff: candidateOptions.maxSeqlenDiff.default,
    maxAbsSeqlenDiff: candidateOptions.maxAbsSeqlenDiff.default,
  };
  describe(await filterPairs(candidates, reads, { ...settings, ...limits, takesDorado: false }));
}

export async function pairReads(settings: PairSettings): Promise<void> {
  const { reads, summary = reads, outputDir, doradoOnly } = settings;
  checkLengths(settings);
  listReadFiles(reads);
  const stem = stemOf(summary, outputDir, settings);
  if (doradoOnly) writeFileAtomic(`${stem}.txt`, '');
  else await writeCandidates(summary, `${stem}.txt`, settings);
  // If the next step fails, an earlier run's pairs must not pass for those of these candidates.
  for (const end of ['_filtered.txt', '_scored.csv']) rmSync(stem + end, { force: true });

  const result = await filterPairs(`${stem}.txt`, reads, { ...settings, takesDorado: true });
  if (doradoOnly && result.dorado.pairs === 0) {
    rmSync(result.path);
    const remedy = 'Give the output of `dorado duplex`, or leave out --dorado-only.';
    throw badFile(reads, 'it has no duplex reads', remedy);
  }
  describe(result);
}
