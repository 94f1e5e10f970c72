// The part of qc.json that comes from looking at the plateau.
import type { Read } from '../lib/exchange/chunks/read.ts';
import type { ModelManifest } from '../lib/exchange/model-manifest.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import type { PoreName } from '../lib/pore/parameters.ts';
import { compareText, counted } from '../lib/wording.ts';

/** Real samples have a few in a hundred. */
const MANY_OVERRUNS = { share: 0.1, reads: 10 };

export class PoreTally {
  readonly counts = { analysed: 0, overruns: 0, pores: new Map<PoreName, number>() };

  add({ reason, pore, plateauGoesOn }: Read): void {
    if (reason) return;
    this.counts.analysed++;
    if (plateauGoesOn === 1) this.counts.overruns++;
    if (pore) this.counts.pores.set(pore, (this.counts.pores.get(pore) ?? 0) + 1);
  }

  summary({
    pore,
    models,
  }: ModelManifest): Pick<SampleQc, 'plateauGoesOn' | 'pores' | 'poreParameters'> {
    return {
      plateauGoesOn: this.counts.overruns,
      pores:
        pore && Object.fromEntries([...this.counts.pores].sort(([a], [b]) => compareText(a, b))),
      poreParameters: models[0]?.name === 'pore' ? undefined : pore,
    };
  }

  warnings(): string[] {
    const warnings: string[] = [];
    if ([...this.counts.pores.keys()].some((pore) => pore.startsWith('r9'))) {
      warnings.push(
        'The pore caller is untested on R9.4.1 cDNA: its levels for that pore were never checked against real signal.',
      );
    }
    const isMany =
      this.counts.overruns >=
      Math.max(MANY_OVERRUNS.reads, MANY_OVERRUNS.share * this.counts.analysed);
    if (isMany && this.counts.pores.size === 0) {
      warnings.push(
        `In ${counted(this.counts.overruns, 'tail')} the plateau goes on past the given end, so these are too ` +
          'short and may hide residues. --model pore reads on.',
      );
    }
    return warnings;
  }
}
