// --drop-outliers: what was dropped, or why nothing could be.
import type { Findings } from '../lib/exchange/results/analysis.ts';
import type { Level } from '../lib/exchange/results/level.ts';
import { FEWEST_DF_TO_DROP } from '../lib/stats/lengths/limits.ts';
import { FEWEST_TO_DROP } from '../lib/stats/lengths/outliers.ts';
import { counted, grouped } from '../lib/wording.ts';
import type { Models } from './models.ts';

/** Chance drops a sample from under one transcript in a hundred. */
const TOO_OFTEN = 0.1;

export function summariseDrops(
  models: Models | undefined,
  level: Level,
): Pick<Findings, 'droppedSamples' | 'warnings'> {
  const fits = models?.trimmedLengths()?.fits.filter((fit) => fit !== undefined);
  if (!models || !fits) {
    const warning =
      `--drop-outliers was not applied. It judges a sample against other ${level}s, and needs ` +
      `${FEWEST_TO_DROP} that have reads in ${FEWEST_DF_TO_DROP} more samples than the design has coefficients.`;
    return { warnings: [warning] };
  }
  const dropped = fits.flatMap(({ drop }) => (drop ? [drop.whole.layout.samples[drop.place]] : []));
  const droppedSamples = models.samples.map(({ name }, row) => ({
    sample: name,
    transcripts: dropped.filter((sample) => sample === row).length,
  }));
  const warnings = droppedSamples
    .filter(({ transcripts }) => transcripts > TOO_OFTEN * fits.length)
    .map(
      ({ sample, transcripts }) =>
        `${sample} was dropped from ${grouped(transcripts)} of ${counted(fits.length, level)}. ` +
        'A sample that is off throughout belongs out of the sheet.',
    );
  return { droppedSamples, warnings };
}
