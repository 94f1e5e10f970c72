// Reads a sample's UMIs, and groups the reads of each gene by them.
import { badFile } from '../../lib/errors.ts';
import { UMI_COLUMN } from '../../lib/exchange/results/sample.ts';
import { detach } from '../../lib/files/text.ts';
import { RERUN, scanTable } from '../../lib/formats/tables/scan.ts';
import { Buckets, NONE } from './buckets.ts';
import type { SampleReads } from './reads.ts';
import { EXAMPLES_WANTED, schemeFor } from './umis/choose.ts';
import { groupByUmi } from './umis/group.ts';
import type { UmiScheme } from './umis/scheme.ts';

export interface UmiGroups {
  /** For each read, the read that has its molecule's UMI, or NONE. */
  founders: Int32Array;
  umiOf(founder: number): string;
}

interface PackedUmis {
  scheme: UmiScheme;
  /** All 0 for a read without a UMI, which no packed UMI is. */
  words: Uint32Array;
}

async function readUmis(details: string, reads: SampleReads): Promise<PackedUmis | undefined> {
  const examples = new Map<number, string>();
  let packed: PackedUmis | undefined;
  const packExamples = (): PackedUmis => {
    const scheme = schemeFor([...examples.values()]);
    const words = new Uint32Array(reads.size * scheme.width);
    for (const [read, umi] of examples) scheme.pack(umi, words, read);
    return { scheme, words };
  };
  let rows = 0;
  await scanTable(details, ({ column }) => {
    const umiColumn = column(UMI_COLUMN);
    return (row) => {
      const [read, umi] = [rows++, row.raw(umiColumn)];
      if (umi === 'NA' || !reads.isCounted(read)) return;
      if (packed) packed.scheme.pack(umi, packed.words, read);
      else if (examples.set(read, detach(umi)).size === EXAMPLES_WANTED) packed = packExamples();
    };
  });
  if (rows !== reads.size) {
    throw badFile(details, "its rows are not those of the sample's class table", RERUN);
  }
  return packed ?? (examples.size > 0 ? packExamples() : undefined);
}

export async function groupReads(details: string, reads: SampleReads): Promise<UmiGroups> {
  const founders = new Int32Array(reads.size).fill(NONE);
  const packed = await readUmis(details, reads);
  if (!packed) return { founders, umiOf: () => '' };
  const { scheme, words } = packed;
  const byGene = new Buckets(reads.size, reads.genes, (read) =>
    words[read * scheme.width] === 0 ? NONE : reads.geneOf(read),
  );
  for (let gene = 0; gene < reads.genes; gene++) {
    const own = byGene.of(gene);
    groupByUmi(scheme, words, own).founders.forEach((founder, at) => {
      founders[own[at]!] = founder;
    });
  }
  return { founders, umiOf: (founder) => scheme.unpack(words, founder) };
}
