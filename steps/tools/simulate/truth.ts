// The tables that say what was planted.
import type { Cell } from '../../lib/formats/tables/write.ts';
import { writeTable } from '../../lib/formats/tables/write.ts';
import { RESIDUES } from '../../lib/exchange/results/labels.ts';
import type { SimulatedRead } from './acquire.ts';
import { GROUPS, type Transcript } from './design.ts';

export const READ_TRUTH_COLUMNS = [
  'read_id',
  'sample',
  'transcript',
  'kind',
  'signal_read_id',
  'signal_file',
  'tail_start',
  'tail_end',
  'tail_length',
  'tail_type',
  'residues',
];

/** They follow the others, where reads can share a molecule. */
export const MOLECULE_TRUTH_COLUMNS = ['molecule', 'umi', 'duplex_mate'];

export function readTruth(
  { id, molecule, passage, mateId }: SimulatedRead,
  source: { sample: string; signalId: string; signalFile: string },
): Cell[] {
  const hasTail = molecule.tailLength > 0;
  return [
    id,
    source.sample,
    molecule.transcript?.id,
    molecule.kind,
    source.signalId,
    source.signalFile,
    hasTail ? passage.tailStart : undefined,
    hasTail ? passage.tailEnd : undefined,
    molecule.tailLength,
    molecule.tailType,
    molecule.residues.map(({ base, position }) => `${base}${position}`).join(':') || undefined,
    ...(molecule.origin ? [molecule.origin.id, molecule.origin.umi, mateId] : []),
  ];
}

export function writeTranscriptTruth(path: string, transcripts: Transcript[]): void {
  const columns = [
    ...['transcript', 'gene', 'symbol', 'differs', 'base'],
    ...GROUPS.flatMap((group) => [...RESIDUES, 'tail_length'].map((name) => `${name}_${group}`)),
  ];
  const rows = transcripts.map(({ id, geneId, symbol, planted, tails }) => [
    ...[id, geneId, symbol, planted !== undefined, planted],
    ...GROUPS.flatMap((group) => [
      ...RESIDUES.map((residue) => Number(tails[group].rates[residue].toFixed(4))),
      tails[group].medianLength,
    ]),
  ]);
  writeTable(path, columns, rows);
}
