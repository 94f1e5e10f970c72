// The experiment's tables of molecules.
import { join } from 'node:path';
import {
  agreeing,
  confirmed,
  duplication,
  MEMBER_COLUMNS,
  MOLECULE_COLUMNS,
  MOLECULE_FILES,
  type Agreement,
  type MoleculeSummary,
} from '../../lib/exchange/results/molecules.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { TableWriter, writeTable, type Cell } from '../../lib/formats/tables/write.ts';
import { roundToDecimals } from '../../lib/tail/rounding.ts';

interface Collapsed {
  sample: Sample;
  folder: string;
  summary: MoleculeSummary;
}

type Columns<Item> = Record<string, (item: Item) => Cell>;

const shareOf = ([part, whole]: [number, number]): number => roundToDecimals(part / whole, 4);

const DUPLICATION: Columns<MoleculeSummary> = {
  reads: ({ reads }) => reads,
  reads_without_umi: ({ copies, withoutUmi }) => copies && withoutUmi,
  molecules: ({ molecules }) => molecules,
  duplication_rate: (summary) => shareOf(duplication(summary)),
  single_read_molecules: ({ bySize }) => bySize[0],
  most_reads: ({ mostReads }) => mostReads,
  pairs_listed: ({ duplex }) => duplex?.listed,
  pairs_joined: ({ duplex }) => duplex?.joined,
  pairs_incomplete: ({ duplex }) => duplex?.incomplete,
  pairs_in_two_genes: ({ duplex }) => duplex?.inTwoGenes,
  pairs_conflicting: ({ duplex }) => duplex?.conflicting,
};

/** Without signal no residues were compared, which is not the same as none found. */
const ifCalled =
  (key: keyof Agreement) =>
  (two: Agreement): Cell =>
    agreeing(two)[1] === two.molecules ? two[key] : undefined;

const AGREEMENT: Columns<Agreement> = {
  compared: ({ molecules }) => molecules,
  both_blank: ifCalled('bothBlank'),
  same_residues: ifCalled('sameResidues'),
  other_residues: ifCalled('otherResidues'),
  only_first: ifCalled('onlyFirst'),
  only_second: ifCalled('onlySecond'),
  agreement: (two) => shareOf(agreeing(two)),
  confirmed: (two) => shareOf(confirmed(two)),
  length_shift: ({ lengthShift }) => lengthShift,
  length_gap: ({ lengthGap }) => lengthGap,
};

const cellsOf = <Item>(columns: Columns<Item>, item: Item): Cell[] =>
  Object.values(columns).map((cellOf) => cellOf(item));

/** Each folder has a part of the table, under the same name. */
function joinTable(outdir: string, name: string, header: string[], folders: string[]): void {
  const table = new TableWriter(join(outdir, name), header);
  try {
    for (const folder of folders) table.append(join(folder, name));
    table.commit();
  } finally {
    table.discard();
  }
}

export function writeMoleculeTables(outdir: string, samples: Collapsed[]): void {
  const folders = samples.map(({ folder }) => folder);
  joinTable(outdir, MOLECULE_FILES.molecules, MOLECULE_COLUMNS, folders);
  joinTable(outdir, MOLECULE_FILES.members, MEMBER_COLUMNS, folders);
  writeTable(
    join(outdir, MOLECULE_FILES.duplication),
    ['sample_name', ...Object.keys(DUPLICATION)],
    samples.map(({ sample, summary }) => [sample.name, ...cellsOf(DUPLICATION, summary)]),
  );
  writeTable(
    join(outdir, MOLECULE_FILES.agreement),
    ['sample_name', 'between', ...Object.keys(AGREEMENT)],
    samples.flatMap(({ sample, summary: { copies, duplex } }) =>
      Object.entries({ copies, strands: duplex?.strands }).flatMap(([between, two]) =>
        two ? [[sample.name, between, ...cellsOf(AGREEMENT, two)]] : [],
      ),
    ),
  );
}
