// Reads what the report needs of the merged table, in parts that can lie on different threads.
import { badFile } from '../../lib/errors.ts';
import type { Call } from '../../lib/exchange/annotated/calls.ts';
import { ID_COLUMN } from '../../lib/exchange/results/analysis.ts';
import { RESIDUES, type Residue } from '../../lib/exchange/results/labels.ts';
import type { ByteRange } from '../../lib/files/ranges.ts';
import { RERUN, scanTable } from '../../lib/formats/tables/scan.ts';
import { cutAt } from '../../lib/formats/tables/split.ts';
import { TailCollector, TextCoder, type CodedTexts, type Tails } from '../../lib/passes/columns.ts';
import type { Give } from '../../lib/passes/passes.ts';

export interface MergedJob {
  path: string;
  /** Absent for the whole table. */
  ranges?: ByteRange[];
  /** The names of the example reads. */
  watched: Set<string>;
}

/** Texts are as the table stores them. */
export interface MergedRows extends Tails {
  samples: CodedTexts;
  transcripts: CodedTexts;
  watched: { sample: string; name: string; calls: Call[] }[];
}

/** Reads a cell such as G5:C50. A residue of a finished table may have no position. */
function parseResidues(cell: string, path: string): Call[] {
  if (cell === 'NA') return [];
  return cutAt(cell, ':').map((entry) => {
    const residue = RESIDUES.indexOf(entry[0] as Residue);
    if (residue < 0) throw badFile(path, `"${entry}" is not a residue with its position`, RERUN);
    return { residue, position: Number(entry.slice(1)) };
  });
}

export async function listMerged(job: MergedJob, give: Give<MergedRows>): Promise<void> {
  const [tails, samples, transcripts] = [new TailCollector(), new TextCoder(), new TextCoder()];
  const watched: MergedRows['watched'] = [];
  const flush = (): void =>
    give({
      ...tails.take(),
      samples: samples.take(),
      transcripts: transcripts.take(),
      watched: watched.splice(0),
    });
  await scanTable(
    job.path,
    ({ column }) => {
      const [sample, id] = [column('sample_name'), column(ID_COLUMN)];
      const [name, length] = [column('readname'), column('polya_length')];
      const residues = column('nonA_residues');
      return (row) => {
        const calls = parseResidues(row.raw(residues), job.path);
        samples.add(row.raw(sample));
        transcripts.add(row.raw(id));
        if (job.watched.has(row.raw(name))) {
          watched.push({ sample: row.raw(sample), name: row.raw(name), calls });
        }
        if (tails.add(row.number(length), calls)) flush();
      };
    },
    job.ranges,
  );
  flush();
}
