// What a reader must know where molecules were counted.
import type { SampleFindings } from '../../lib/exchange/results/analysis.ts';
import type { SampleQc } from '../../lib/exchange/results/sample.ts';
import { counted, percent } from '../../lib/wording.ts';

const MANY_WITHOUT_UMI = 0.25;
const MANY_IN_TWO_GENES = 0.1;

function* aboutSample({ name, molecules }: SampleFindings): Generator<string> {
  if (!molecules) return;
  const { reads, withoutUmi, duplex } = molecules;
  if (withoutUmi > MANY_WITHOUT_UMI * reads) {
    yield (
      `${name}: ${percent(withoutUmi, reads)} of the reads that pass QC have no UMI, and are left ` +
      'out. The UMI is at the 5′ end, so reads that stop short of it are lost.'
    );
  }
  if (duplex?.listed === 0) {
    yield `${name}: no duplex pair names one of its reads. Check that --pairs is of this run.`;
  } else if (duplex && duplex.inTwoGenes > MANY_IN_TWO_GENES * duplex.listed) {
    yield (
      `${name}: ${counted(duplex.inTwoGenes, 'duplex pair')} (${percent(duplex.inTwoGenes, duplex.listed)}) ` +
      'lie in two genes, and were not joined. Give --pairs the filtered pairs, not the candidates.'
    );
  }
}

export function moleculeWarnings(samples: SampleFindings[], qcs: SampleQc[]): string[] {
  const warnings = samples.flatMap((sample) => [...aboutSample(sample)]);
  if (!samples.some(({ molecules }) => molecules?.copies)) return warnings;
  // Direct RNA has no copies.
  const byRead = qcs.filter(({ source }) => source === 'tables').map(({ sample }) => sample);
  if (byRead.length === 0) return warnings;
  return [
    ...warnings,
    `Finished tables have no UMIs, so PCR copies still count as molecules in ${byRead.join(', ')}.`,
  ];
}
