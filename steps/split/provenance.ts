// What a sample was made with, so that the analysis can tell a condition from a batch.
import type { Provenance } from '../lib/exchange/results/sample.ts';
import type { SignalRun } from '../lib/formats/signal/source.ts';
import type { ReadSource } from '../lib/inputs/reads/source.ts';
import { dayOf, distinct } from '../lib/wording.ts';

/** The first list that says anything. */
function firstKnown(...lists: Iterable<string>[]): string[] {
  return lists.map(distinct).find((list) => list.length > 0) ?? [];
}

/**
 * `runs` are those of the signal files that hold the sample's reads. Such a file can hold other
 * runs too, so the reads' own header comes first. Merge adds the source of the lengths.
 */
export function provenanceOf(
  inputs: ReadSource[],
  runs: SignalRun[],
  flowCellsInFileNames: Set<string>,
): Provenance {
  const recorded = (key: 'flowCells' | 'runDates' | 'kits'): string[] =>
    inputs.flatMap((input) => input.recorded?.[key] ?? []);
  const kits = firstKnown(
    runs.map(({ kit }) => kit),
    recorded('kits'),
  );
  const basecallers = inputs.flatMap(({ doradoVersions, basecallModels }) => [
    ...doradoVersions.map((version) => `dorado ${version.split('+', 1)[0]}`),
    ...basecallModels,
  ]);
  return {
    flowCells: firstKnown(
      recorded('flowCells'),
      runs.map(({ flowCell = '' }) => flowCell),
      flowCellsInFileNames,
    ),
    runDates: firstKnown(
      recorded('runDates'),
      runs.map(({ startTime = 0 }) => dayOf(startTime)),
    ),
    kits: distinct(kits.map((kit) => kit.toUpperCase())),
    basecallers: distinct(basecallers),
    lengthSources: [],
  };
}
