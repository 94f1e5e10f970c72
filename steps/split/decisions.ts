// What an adaptive sampling program decided for each read.
import { badFile } from '../lib/errors.ts';
import { readLines } from '../lib/files/text.ts';
import { Table } from '../lib/formats/tables/read.ts';
import { parseUuid, UUID_BYTES } from '../lib/formats/uuid.ts';
import { ReadIdTable } from '../lib/formats/read-id-table.ts';

/** Gives a read's decision by its id in the signal files. */
export type DecisionLookup = (id: string) => string;

/** Weakest first, as RISER and readfish list a read once for each look at it. */
const DECISIONS = ['undecided', 'accepted', 'rejection_failed', 'rejected'] as const;
/** The words of MinKNOW, old and new, readfish and RISER. */
const DECISION_OF_WORD = new Map<string, (typeof DECISIONS)[number]>([
  ['try_again', 'undecided'],
  ['no_decision', 'undecided'],
  ['proceed', 'undecided'],
  ['accept', 'accepted'],
  ['sequence', 'accepted'],
  ['stop_receiving', 'accepted'],
  ['reject', 'rejected'],
  ['unblock', 'rejected'],
  ['unblock_hit_outside_bed', 'rejected'],
]);
const DECISION_COLUMNS = ['action', 'decision'];
const KINDS = "Give MinKNOW's AS_decisions.csv, readfish's unblocked_read_ids.txt or RISER's CSV.";

async function readDecisionTable(table: Table): Promise<DecisionLookup> {
  const idColumn = table.require('read_id');
  const decisionColumn = table.require(...DECISION_COLUMNS);
  const responseColumn = table.find('action_response');
  const ids = new ReadIdTable();
  const ranks: number[] = [];
  for await (const rows of table.rows()) {
    for (const row of rows) {
      const word = row.cells[decisionColumn] ?? '';
      let decision = DECISION_OF_WORD.get(word.toLowerCase());
      if (!decision) {
        const known = [...DECISION_OF_WORD.keys()].join(', ');
        throw table.badRow(row, `"${word}" is not one of ${known}`, KINDS);
      }
      // The order came too late, and the read was sequenced to its end.
      const hasFailed = /^failed/i.test(row.cells[responseColumn] ?? '');
      if (decision === 'rejected' && hasFailed) decision = 'rejection_failed';
      const number = ids.add(row.cells[idColumn] ?? '');
      ranks[number] = Math.max(DECISIONS.indexOf(decision), ranks[number] ?? 0);
    }
  }
  return (id) => DECISIONS[ranks[ids.find(id)] ?? -1] ?? 'not_listed';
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
  const table = await Table.tryOpen(path, DECISION_COLUMNS);
  return table ? readDecisionTable(table) : readUnblockedIds(path);
}
