// Refuses a method that the sheet alone shows cannot be used.
import { InputError } from '../errors.ts';
import { FEWEST_DF_TO_DROP } from '../stats/lengths/limits.ts';
import type { CompareOptions } from './analysis.ts';
import type { PlannedModel } from './formula.ts';

export function checkFeatures(options: CompareOptions & { level?: string }): void {
  if (options.features !== undefined && options.level === 'site') {
    throw new InputError(
      '--features needs reads aligned to transcripts, and --level site needs a genome. Leave one out.',
    );
  }
  if (options.features !== undefined && options.reference === undefined) {
    throw new InputError(
      "--features counts 4-mers at the transcripts' 3' ends, so it needs --reference: the FASTA " +
        'of transcripts that the reads were aligned to.',
    );
  }
}

export function checkMethods(plan: PlannedModel | undefined, options: CompareOptions): void {
  const df = plan?.matrix.layoutWhere(() => true).residualDf ?? 0;
  if (options.adjust === 'dbh' && df === 0) {
    throw new InputError(
      '--adjust dbh needs conditions to compare, with replicates: their model tells how the ' +
        'comparisons depend on each other. Use --adjust by, which needs none.',
    );
  }
  checkFeatures(options);
  if (options.dropOutliers && df < FEWEST_DF_TO_DROP) {
    throw new InputError(
      `--drop-outliers needs ${FEWEST_DF_TO_DROP} more compared samples than the design has ` +
        `coefficients, as in 3 against 3, and this sheet has ${df} more. With fewer, nothing tells ` +
        'which sample is off. Leave the option out.',
    );
  }
}
