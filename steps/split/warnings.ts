import { losesTrimOfSplitReads } from '../lib/inputs/reads/dorado-bam.ts';
import type { Library } from '../lib/exchange/sheet.ts';
import { counted, percent } from '../lib/wording.ts';
import type { Census } from './census.ts';
import type { SignalCatalogue } from './signal-catalogue.ts';

interface SplitFacts {
  census: Census;
  catalogue: SignalCatalogue;
  library: Library;
  doradoVersions: string[];
  hasDecisions: boolean;
  hasSignal: boolean;
}

/** What a user should know about a sample's inputs before trusting its tables. */
export function inputWarnings(facts: SplitFacts): string[] {
  const { census, catalogue, library, doradoVersions, hasDecisions, hasSignal } = facts;
  const warnings: string[] = [];

  const duplicates = census.skipped.get('duplicate');
  if (duplicates) {
    warnings.push(`${counted(duplicates, 'duplicate record')} left out: each read counts once.`);
  }
  if (catalogue.repeats > 0) {
    const repeats = counted(catalogue.repeats, 'read');
    warnings.push(`The signal files hold duplicates of ${repeats}; the first copy is used.`);
  }
  const missing = census.reads - census.readsWithSignal;
  if (hasSignal && missing > 0) {
    warnings.push(
      `${counted(missing, 'read')} (${percent(missing, census.reads)}) found in no signal file, ` +
        'and so unclassified (NSG, unless an earlier rule holds). Check that every POD5 folder ' +
        'is given; with a summary, split reads need the BAM.',
    );
  }
  const isOffsetUnsure = new Set(doradoVersions.map(losesTrimOfSplitReads)).size !== 1;
  if (hasSignal && library === 'cdna' && census.splitReads > 0 && isOffsetUnsure) {
    warnings.push(
      'The header does not show whether Dorado was older than 2.1.0, so the tails of split ' +
        'reads may be placed 10 samples off.',
    );
  }
  if (hasDecisions && census.readsWithDecision === 0) {
    warnings.push('--decisions names no read of this sample. Check that it is from the same run.');
  }
  return warnings;
}
