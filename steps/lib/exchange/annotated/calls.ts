// A sample's residue table, held compactly and looked up by read.
import { RESIDUES } from '../results/labels.ts';
import type { ByteRange } from '../../files/ranges.ts';
import { Table } from '../../formats/tables/read.ts';
import { ReadIdTable } from '../../formats/read-id-table.ts';
import { GrowingArray } from '../../growing-array.ts';

/** Indexed by `Call.residue`. The last three are legacy input's calls at the ends of a tail. */
export const PREDICTIONS = [...RESIDUES, ...RESIDUES.map((residue) => `${residue}-WARN`)];

/** With the spellings of other ninetails versions. */
export const READ_NAME_COLUMNS = ['readname', 'read_id'];
const POSITION_COLUMNS = ['est_nonA_pos', 'centered_pos'];

export interface Call {
  residue: number;
  position: number;
}

export function isTrusted(call: Call): boolean {
  return call.residue < RESIDUES.length;
}

export interface CallsByRead {
  /** The number of reads that have a call. */
  readonly reads: number;
  /** A read's calls, in the order of the file. */
  of(readname: string): Call[];
}

async function forEachCall(
  path: string,
  visit: (readname: string, residue: number, position: number) => void,
  ranges?: ByteRange[],
): Promise<void> {
  const table = await Table.open(path, READ_NAME_COLUMNS, ranges);
  const name = table.require(...READ_NAME_COLUMNS);
  const prediction = table.require('prediction');
  const place = table.require(...POSITION_COLUMNS);
  await table.forEachRow((row) => {
    const text = row.cells[prediction] ?? '';
    const residue = PREDICTIONS.indexOf(PREDICTIONS.includes(text) ? text : text.toUpperCase());
    if (residue < 0) {
      throw table.badRow(row, `the prediction is "${text}"`, 'It must be C, G or U.');
    }
    const position = table.number(row, place);
    if (Number.isNaN(position)) {
      throw table.badRow(row, 'the position is missing', 'Mend or remove the row.');
    }
    visit(row.cells[name]!, residue, position);
  });
}

/** A slice of the table, whose reads are asked for in their order and so need no looking up. */
export async function readInOrder(path: string, ranges: ByteRange[]): Promise<CallsByRead> {
  const [names, calls]: [string[], Call[][]] = [[], []];
  const add = (name: string, residue: number, position: number): void => {
    if (names.length > 0 && name === names[names.length - 1]) {
      calls[calls.length - 1]!.push({ residue, position });
    } else {
      names.push(name);
      calls.push([{ residue, position }]);
    }
  };
  await forEachCall(path, add, ranges);
  let next = 0;
  return { reads: names.length, of: (name) => (names[next] === name ? calls[next++]! : []) };
}

export class CallTable implements CallsByRead {
  readonly #reads = new ReadIdTable();
  /** Each read's calls form a chain, from its last one back. */
  readonly #lastCall = new GrowingArray(Int32Array);
  readonly #previous = new GrowingArray(Int32Array);
  readonly #residues = new GrowingArray(Int32Array);
  readonly #positions = new GrowingArray(Float64Array);

  static async read(path: string): Promise<CallTable> {
    const calls = new CallTable();
    await forEachCall(path, (name, residue, position) => calls.#add(name, residue, position));
    return calls;
  }

  get reads(): number {
    return this.#reads.size;
  }

  of(readname: string): Call[] {
    const read = this.#reads.find(readname);
    return read < 0 ? [] : this.#callsOf(read);
  }

  mostInOneRead(): number {
    let most = 0;
    for (let read = 0; read < this.reads; read++) {
      most = Math.max(most, this.#callsOf(read).filter(isTrusted).length);
    }
    return most;
  }

  #callsOf(read: number): Call[] {
    const last = this.#lastCall.get(read);
    const calls = [this.#callAt(last)];
    for (let call = this.#previous.get(last); call >= 0; call = this.#previous.get(call)) {
      calls.push(this.#callAt(call));
    }
    return calls.reverse();
  }

  #callAt(call: number): Call {
    return { residue: this.#residues.get(call), position: this.#positions.get(call) };
  }

  #add(readname: string, residue: number, position: number): void {
    const read = this.#reads.add(readname);
    if (read === this.#lastCall.length) this.#lastCall.push(-1);
    this.#previous.push(this.#lastCall.get(read));
    this.#lastCall.set(read, this.#residues.length);
    this.#residues.push(residue);
    this.#positions.push(position);
  }
}
