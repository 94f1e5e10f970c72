import {
  CallTable,
  PREDICTIONS,
  READ_NAME_COLUMNS,
  type Call,
} from '../lib/exchange/annotated/calls.ts';
import { ReadIdTable } from '../lib/formats/read-id-table.ts';
import {
  hasTailTypes,
  writeSampleTables,
  type ClassifiedRead,
} from '../lib/exchange/annotated/reads.ts';
import { badFile } from '../lib/errors.ts';
import { writeJson } from '../lib/files/json.ts';
import { detach } from '../lib/files/text.ts';
import { log } from '../lib/log.ts';
import { sampleFiles } from '../lib/exchange/results/layout.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { Table } from '../lib/formats/tables/read.ts';
import { compareText, counted } from '../lib/wording.ts';
import { classRowReader } from './classes.ts';

export interface ImportRequest {
  sample: string;
  classes: string;
  residues: string;
  outdir: string;
  prefix?: string;
}

const SAME_RUN = 'Give the two tables of one run, whole and unfiltered.';

/** Counts by word. */
class Tally {
  readonly #counts = new Map<string, { n: number }>();

  add(word: string): void {
    const count = this.#counts.get(word);
    if (count) count.n++;
    else this.#counts.set(detach(word), { n: 1 });
  }

  toJSON(): Record<string, number> {
    const sorted = [...this.#counts].sort(([a], [b]) => compareText(a, b));
    return Object.fromEntries(sorted.map(([word, { n }]) => [word, n]));
  }
}

/** ninetails joins its tables by read, so the calls of a read that is listed twice are repeated. */
function withoutRepeats(calls: Call[]): Call[] {
  if (calls.length < 2) return calls;
  return [...new Map(calls.map((call) => [`${call.residue} ${call.position}`, call])).values()];
}

/** The reads that a class table lists more than once. */
async function findRepeats(table: Table): Promise<ReadIdTable> {
  const name = table.require(...READ_NAME_COLUMNS);
  const seen = new ReadIdTable();
  const repeated = new ReadIdTable();
  for await (const rows of table.rows()) {
    for (const { cells } of rows) {
      const known = seen.size;
      if (seen.add(cells[name] ?? '') < known) repeated.add(cells[name] ?? '');
    }
  }
  if (seen.size === 0) throw badFile(table.path, 'the table holds no read', SAME_RUN);
  return repeated;
}

/** Visits each read once, with its calls, and refuses tables that contradict each other. */
async function joinTables(
  table: Table,
  residues: string,
  repeated: ReadIdTable,
  visit: (read: ClassifiedRead) => void,
): Promise<void> {
  const toRead = classRowReader(table);
  const calls = await CallTable.read(residues);
  const isVisited = new Uint8Array(repeated.size);
  let withCalls = 0;
  for await (const rows of table.rows()) {
    for (const row of rows) {
      const read = toRead(row);
      const repeat = repeated.size === 0 ? -1 : repeated.find(read.name);
      if (repeat >= 0 && isVisited[repeat]) continue;
      if (repeat >= 0) isVisited[repeat] = 1;
      if (read.class.startsWith('decorated')) {
        read.calls = repeat < 0 ? calls.of(read.name) : withoutRepeats(calls.of(read.name));
        if (read.calls.length === 0) {
          throw table.badRow(row, `this decorated read has no row in ${residues}`, SAME_RUN);
        }
        withCalls++;
      }
      visit(read);
    }
  }
  if (withCalls < calls.reads) {
    const strays = counted(calls.reads - withCalls, 'read');
    const cause = `it has residues for ${strays} that ${table.path} does not list as decorated`;
    throw badFile(residues, cause, SAME_RUN);
  }
}

function warningsOf(table: Table, repeats: number): string[] {
  const warnings: string[] = [];
  if (repeats > 0) {
    const reads = counted(repeats, 'read is', 'reads are');
    warnings.push(`${reads} listed more than once; the first row of each was kept.`);
  }
  if (hasTailTypes(table)) {
    warnings.push(
      "Positions in these cDNA tables are taken as counted from the tail's 5' end. ninetails " +
        "counts some from the 3' end: if it wrote them, use --skip-reclassify.",
    );
  }
  return warnings;
}

/** Checks a sample's finished tables, and writes them as a sample folder in today's wording. */
export async function importSample(request: ImportRequest): Promise<SampleQc> {
  const files = sampleFiles(request.outdir, request.prefix);
  const table = await Table.open(request.classes, READ_NAME_COLUMNS);
  const repeated = await findRepeats(table);
  const [classes, comments, residues] = [new Tally(), new Tally(), new Tally()];
  let reads = 0;
  let aligned = false;
  await writeSampleTables(files, hasTailTypes(table), (write) =>
    joinTables(table, request.residues, repeated, (read) => {
      write(read);
      reads++;
      aligned ||= read.contig !== '*';
      classes.add(read.class);
      comments.add(read.comment);
      for (const call of read.calls) residues.add(PREDICTIONS[call.residue]!);
    }),
  );

  const qc: SampleQc = {
    formatVersion: 1,
    sample: request.sample,
    source: 'tables',
    reads,
    classes: classes.toJSON(),
    comments: comments.toJSON(),
    residues: residues.toJSON(),
    aligned,
    warnings: warningsOf(table, repeated.size),
  };
  const isLengthOnly = qc.comments.LEN !== undefined && qc.classes.unclassified === reads;
  if (isLengthOnly) qc.compositionMeasured = false;
  for (const warning of qc.warnings) log.warn(`${request.sample}: ${warning}`);
  writeJson(files.qc, qc);
  return qc;
}
