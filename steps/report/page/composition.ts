// A sample without signal has tail lengths alone, and must never be shown as blank or undecorated.
import { duplication } from '../../lib/exchange/results/molecules.ts';
import type { Overview, SampleSummary } from './data.ts';

export const NOT_MEASURED = 'Composition was not measured';
export const COPY_COLOR = '#c6dbef';

export function hasComposition({
  compositionMeasured,
}: {
  compositionMeasured?: boolean;
}): boolean {
  return compositionMeasured !== false;
}

export function groupHasComposition({ samples }: Overview, group: number): boolean {
  return samples.some((sample) => sample.groupIndex === group && hasComposition(sample));
}

/** The sample's reads that reached the analysis, with a composition or without. */
export function tailsOf({ reads, lengthOnlyReads }: SampleSummary): number {
  return lengthOnlyReads ?? reads;
}

/** The reads that only repeat a molecule, and so are not among those. */
export function copiesOf({ molecules }: SampleSummary): number {
  return molecules ? duplication(molecules)[0] : 0;
}

export function namesWithoutSignal(samples: SampleSummary[]): string[] {
  return samples.filter((sample) => !hasComposition(sample)).map(({ name }) => name);
}
