import { InputError } from '../errors.ts';
import { peekFile } from '../files/peek.ts';
import { BUILT_IN_FEATURES, type AnalysisOptions, type AnnotateOptions } from './analysis.ts';
import type { Sample } from '../exchange/sheet.ts';
import { checkMethods } from './check-methods.ts';
import { checkMolecules } from './check-molecules.ts';
import { planComparisons } from './conditions.ts';
import { planModel } from './formula.ts';

export function checkSpecies({ species, mart, biomartUrl }: AnnotateOptions): void {
  if (species !== undefined && !/^[a-z][a-z0-9_]*$/.test(species)) {
    throw new InputError(
      `--species is "${species}". Write it as Ensembl does: mmusculus, hsapiens, athaliana.`,
    );
  }
  if (species === undefined && (mart ?? biomartUrl) !== undefined) {
    throw new InputError('--mart and --biomart-url need --species.');
  }
  if (biomartUrl !== undefined && !(/^https?:\/\//.test(biomartUrl) && URL.canParse(biomartUrl))) {
    throw new InputError(`--biomart-url is "${biomartUrl}". Give an http or https address.`);
  }
}

/** Finds the faults that need no read to be seen, so that a run fails before its heavy work. */
export function checkAnalysisOptions(samples: Sample[], options: AnalysisOptions): void {
  checkMethods(planModel(samples, planComparisons(samples, options).conditions, options), options);
  checkSpecies(options);
  const finished = options.level === 'site' && samples.find(({ tables }) => tables);
  if (finished) {
    throw new InputError(
      `--level site cannot be used: ${finished.name} starts from finished tables, which do not say ` +
        'where a read ends. Start that sample from a BAM aligned to the genome.',
    );
  }
  checkMolecules(samples, options);
  const table = options.features === BUILT_IN_FEATURES ? undefined : options.features;
  for (const path of [table, options.annotation, options.whitelist, options.reference]) {
    if (path !== undefined) peekFile(path, 1);
  }
}
