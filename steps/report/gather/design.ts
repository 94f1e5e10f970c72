import { badFile } from '../../lib/errors.ts';
import type { Findings } from '../../lib/exchange/results/analysis.ts';
import { RERUN } from '../../lib/formats/tables/scan.ts';
import { hasComposition } from '../page/composition.ts';

/** Numbers the samples and the groups, in sheet order. */
export class Design {
  readonly samples: string[];
  /** As the tables spell them: "" stands for samples that have no group. */
  readonly groups: string[];
  readonly groupOfSample: number[];
  readonly hasSignal: boolean[];

  constructor({ samples }: Pick<Findings, 'samples'>) {
    this.samples = samples.map(({ name }) => name);
    this.groups = [...new Set(samples.map(({ group }) => group))];
    this.groupOfSample = samples.map(({ group }) => this.groups.indexOf(group));
    this.hasSignal = samples.map(hasComposition);
  }

  groupLabel(index: number): string {
    return this.groups[index] || (this.groups.length === 1 ? 'All samples' : 'No group');
  }

  sampleIndex(name: string, path: string): number {
    const index = this.samples.indexOf(name);
    if (index < 0) throw badFile(path, `the sample "${name}" is not of this run`, RERUN);
    return index;
  }

  groupIndex(name: string, path: string): number {
    const index = this.groups.indexOf(name === 'NA' && !this.groups.includes(name) ? '' : name);
    if (index < 0) throw badFile(path, `the group "${name}" is not of this run`, RERUN);
    return index;
  }
}
