// What a pass keeps of each read, as arrays of numbers, which cross between threads at little cost.
import type { Call } from '../exchange/annotated/calls.ts';
import { detach } from '../files/text.ts';
import { GrowingArray } from '../growing-array.ts';

/** A pass gives a piece after so many rows, so that a whole sample is never held. */
export const PIECE_ROWS = 8192;

/** Numbers the texts of a column in their order of arrival. */
export class TextCoder {
  #codes = new Map<string, number>();
  #rows = new GrowingArray(Uint32Array);
  #last?: string;
  #lastCode = 0;

  add(text: string): void {
    if (text !== this.#last) {
      const known = this.#codes.get(text);
      this.#lastCode = known ?? this.#codes.size;
      if (known === undefined) this.#codes.set(detach(text), this.#lastCode);
      this.#last = text;
    }
    this.#rows.push(this.#lastCode);
  }

  /** Gives the rows so far, and starts again. */
  take(): CodedTexts {
    const coded = { texts: [...this.#codes.keys()], codes: this.#rows.take() };
    this.#codes.clear();
    this.#last = undefined;
    return coded;
  }
}

export interface CodedTexts {
  texts: string[];
  /** For each row, an index into `texts`. */
  codes: Uint32Array;
}

/** Each code's entry of `values`. */
export function lookUpAll(codes: Uint32Array, values: ArrayLike<number>): Uint32Array {
  const found = new Uint32Array(codes.length);
  for (let row = 0; row < codes.length; row++) found[row] = values[codes[row]!]!;
  return found;
}

/** The calls of row `i` are those from `callEnds[i - 1]` up to `callEnds[i]`. */
export interface Tails {
  lengths: Float64Array;
  callEnds: Uint32Array;
  residues: Uint32Array;
  positions: Float64Array;
}

export class TailCollector {
  readonly #lengths = new GrowingArray(Float64Array);
  readonly #callEnds = new GrowingArray(Uint32Array);
  readonly #residues = new GrowingArray(Uint32Array);
  readonly #positions = new GrowingArray(Float64Array);

  /** True if these are now enough for a piece. */
  add(length: number, calls: readonly Call[]): boolean {
    for (let at = 0; at < calls.length; at++) {
      this.#residues.push(calls[at]!.residue);
      this.#positions.push(calls[at]!.position);
    }
    this.#lengths.push(length);
    this.#callEnds.push(this.#residues.length);
    return this.#lengths.length === PIECE_ROWS;
  }

  /** Gives the rows so far, and starts again. */
  take(): Tails {
    return {
      lengths: this.#lengths.take(),
      callEnds: this.#callEnds.take(),
      residues: this.#residues.take(),
      positions: this.#positions.take(),
    };
  }
}

/** The loop that every piece needs, so that V8 compiles it once. */
export function forEachTail(
  { lengths, callEnds, residues, positions }: Tails,
  visit: (row: number, length: number, calls: Call[]) => void,
): void {
  for (let row = 0, at = 0; row < lengths.length; row++) {
    const calls: Call[] = [];
    for (; at < callEnds[row]!; at++)
      calls.push({ residue: residues[at]!, position: positions[at]! });
    visit(row, lengths[row]!, calls);
  }
}
