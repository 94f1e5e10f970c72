// Joins each read to its signal, and drops a read that was seen before.
import type { Read } from '../lib/exchange/chunks/read.ts';
import { countSkipped } from '../lib/inputs/reads/source.ts';
import type { Library } from '../lib/exchange/sheet.ts';
import type { Census } from './census.ts';
import type { DecisionLookup } from './decisions.ts';
import type { SignalCatalogue } from './signal-catalogue.ts';
import { triage, type TriageRules } from './triage.ts';
import { ReadIdTable } from '../lib/formats/read-id-table.ts';

const signalIdOf = ({ parentId, name }: Read): string => parentId || name;

/**
 * The returned function leaves the duplicates out of a batch. It sets each other read's `reason`, if
 * it cannot be analysed, and its place in the catalogue as `signalRow`.
 */
export function makeRouter(
  catalogue: SignalCatalogue,
  rules: TriageRules & { library: Library; isLibraryUnknown?: boolean },
  census: Census,
  decisionOf?: DecisionLookup,
): (reads: Read[]) => Read[] {
  // Most reads are known by their place, at a byte each; only the others need their id kept.
  const seenPlaces = new Uint8Array(catalogue.size);
  const seenNames = new ReadIdTable();

  function route(read: Read, place: number): boolean {
    const isKnownByPlace = place >= 0 && !read.parentId;
    if (isKnownByPlace ? seenPlaces[place] : !seenNames.addNew(read.name)) {
      countSkipped(census, 'duplicate');
      return false;
    }
    if (isKnownByPlace) seenPlaces[place] = 1;

    census.reads++;
    if (read.parentId) census.splitReads++;
    if (place >= 0) {
      census.readsWithSignal++;
      read.signalRow = place;
      read.endReason = catalogue.endReasonAt(place);
    }
    // The tail's place within this span is a last resort for orienting the read.
    if (isKnownByPlace && rules.library === 'cdna') {
      read.segmentStart = 0;
      read.segmentEnd = catalogue.sampleCountAt(place);
    }
    // Half of all cDNA reads are the reverse strand of their RNA.
    if (rules.isLibraryUnknown) read.alignedStrand = '';
    if (decisionOf) {
      read.decision = decisionOf(signalIdOf(read));
      if (!read.decision.startsWith('not_')) census.readsWithDecision++;
    }
    read.reason = triage(read, place >= 0 ? catalogue.sampleCountAt(place) : NaN, rules) ?? '';
    return true;
  }

  return (reads) => {
    const places = catalogue.placesOf(reads.map(signalIdOf));
    return reads.filter((read, index) => route(read, places[index]!));
  };
}
