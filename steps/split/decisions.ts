// What an adaptive sampling program decided for each read.
import { badFile } from '../lib/errors.ts';
import { readLines } from '../lib/files/text.ts';
import { Table } from '../lib/formats/tables/read.ts';
import { parseUuid, UUID_BYTES } from '../lib/formats/uuid.ts';
import { ReadIdTable } from '../lib/formats/read-id-table.ts';

/** Gives a read's decision by its id in the signal files. */
export type DecisionLookup = (id: string) => string;

/** RISER's words and ours, weakest first: it lists a read once for each look at it. */
const RISER_WORDS = ['try_again', 'no_decision', 'accept', 'reject'];
const OUR_WORDS = ['undecided', 'undecided', 'accepted', 'rejected'];
const KINDS = "Give readfish's unblocked_read_ids.txt or RISER's CSV.";

async function readRiser(table: Table): Promise<DecisionLookup> {
  const idColumn = table.require('read_id');
  const decisionColumn = table.require('decision');
  const ids = new ReadIdTable();
  const ranks: number[] = [];
  for await (const rows of table.rows()) {
    for (const row of rows) {
      const word = row.cells[decisionColumn] ?? '';
      const rank = RISER_WORDS.indexOf(word.toLowerCase());
      if (rank < 0) {
        throw table.badRow(row, `"${word}" is not one of ${RISER_WORDS.join(', ')}`, KINDS);
      }
      const number = ids.add(row.cells[idColumn] ?? '');
      ranks[number] = Math.max(rank, ranks[number] ?? 0);
    }
  }
  return (id) => OUR_WORDS[ranks[ids.find(id)] ?? -1] ?? 'not_listed';
}

async function readUnblockedIds(path: string): Promise<DecisionLookup> {
  const ids = new ReadIdTable();
  const scratch = new Uint8Array(UUID_BYTES);
  let line = 0;
  for await (const lines of readLines(path)) {
    for (const text of lines) {
      const id = text.trim();
      line++;
      if (parseUuid(id, scratch)) ids.add(id);
      else if (id !== '' && id !== 'read_id') {
        throw badFile(`${path}, line ${line}`, 'this is not a read id', KINDS);
      }
    }
  }
  return (id) => (ids.find(id) < 0 ? 'not_rejected' : 'rejected');
}

export async function readDecisions(path: string): Promise<DecisionLookup> {
  const table = await Table.tryOpen(path, ['decision']);
  return table ? readRiser(table) : readUnblockedIds(path);
}
