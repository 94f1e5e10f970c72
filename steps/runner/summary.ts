import { COMMENTS, REASONS, RESIDUES, type Comment } from '../lib/exchange/results/labels.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import type { DesignSummary } from '../lib/exchange/results/segments.ts';
import { counted, grouped, percent } from '../lib/wording.ts';

function describeDesign({
  name,
  contig,
  reads,
  structures,
  linkers,
  linkersFound,
}: DesignSummary): string[] {
  if (reads === 0) return [];
  const found = linkersFound.map((count) => percent(count, reads)).join(', ');
  const ofLinkers =
    linkers.length === 0 ? '' : `; ${linkers.length > 1 ? 'linkers' : 'linker'} found in ${found}`;
  const intact = `${percent(structures.intact, reads)} of ${counted(reads, 'tail')} intact`;
  return [`  Design ${name}${contig ? ` of ${contig}` : ''}: ${intact}${ofLinkers}.`];
}

/** A sample's reads by class and reason. */
export function describeSample(qc: SampleQc): string[] {
  const { sample, reads, comments, residues } = qc;
  const found = RESIDUES.map((residue) => `${grouped(residues[residue] ?? 0)} ${residue}`);
  const width = grouped(reads).length;
  const rows = (Object.keys(COMMENTS) as Comment[]).flatMap((comment) => {
    const count = comments[comment];
    if (!count) return [];
    const own = Object.values(REASONS).find((reason) => reason.comment === comment)!.class;
    const label = comment === 'LEN' ? 'measured' : own;
    const amount = `${grouped(count).padStart(width)} ${percent(count, reads).padStart(6)}`;
    return [`  ${amount}  ${label.padEnd(12)}  ${comment}  ${COMMENTS[comment]}`];
  });
  const composition =
    qc.compositionMeasured === false
      ? 'no signal, so composition was not measured'
      : `residues: ${found.join(', ')}`;
  return [
    `${sample}: ${counted(reads, 'read')}; ${composition}`,
    ...rows,
    ...(qc.tailDesigns ?? []).flatMap(describeDesign),
  ];
}
