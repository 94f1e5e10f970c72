// ONT's UMI is four blocks of four letters between runs of T. Only the blocks tell molecules apart,
// so an error in a run of T is thrown away here and costs nothing later.
import { reverseComplement } from '../../../lib/primers/bases.ts';
import { UMI_PATTERN } from '../../../lib/primers/kits.ts';
import { BASE_CODES, EMPTY_RUN, extendRun, runLength, T } from './scheme.ts';

export const BLOCKS = 4;
export const BLOCK_LETTERS = 4;
/** Two blocks share a word. */
const LONGEST_BLOCK = 7;
const LONGEST_TEXT = 40;
/** A longer shift would take more edits than any UMI that was found has. */
const BAND = 6;

const INTACT = /^T{1,4}([ACG]{4})T{1,3}([ACG]{4})T{1,3}([ACG]{4})T{1,3}([ACG]{4})T{1,4}$/;
/** The block of each letter of the pattern, or -1 in a run of T. */
const BLOCK_AT = Int8Array.from(UMI_PATTERN, (letter, at) =>
  letter === 'V'
    ? Math.floor((UMI_PATTERN.slice(0, at).split('V').length - 1) / BLOCK_LETTERS)
    : -1,
);

const ROW = LONGEST_TEXT + 1;
const table = new Uint8Array((UMI_PATTERN.length + 1) * ROW);
const bases = new Uint8Array(LONGEST_TEXT);
const owners = new Int8Array(LONGEST_TEXT);

const misfit = (letter: number, base: number): number =>
  BLOCK_AT[letter]! < 0 === (base === T) ? 0 : 1;

/** Fills the edit matrix of the pattern and the text, and gives the edits between them. */
function align(text: string, length: number): number {
  for (let at = 0; at < length; at++) bases[at] = BASE_CODES[text.charCodeAt(at)]!;
  const band = Math.max(BAND, Math.abs(length - UMI_PATTERN.length));
  table.fill(100);
  for (let at = 0; at <= length; at++) table[at] = at;
  for (let letter = 0; letter < UMI_PATTERN.length; letter++) {
    const [above, row] = [letter * ROW, (letter + 1) * ROW];
    table[row] = letter + 1;
    const end = Math.min(length, letter + 1 + band);
    for (let at = Math.max(0, letter - band); at < end; at++) {
      const gapped = Math.min(table[above + at + 1]!, table[row + at]!) + 1;
      table[row + at + 1] = Math.min(gapped, table[above + at]! + misfit(letter, bases[at]!));
    }
  }
  return table[UMI_PATTERN.length * ROW + length]!;
}

/** A base that was inserted beside a block belongs to it, unless it only lengthens a run of T. */
function ownerOfInsertion(lettersBefore: number, base: number): number {
  const [left, right] = [BLOCK_AT[lettersBefore - 1] ?? -1, BLOCK_AT[lettersBefore] ?? -1];
  return base === T ? Math.min(left, right) : Math.max(left, right);
}

function cutAligned(length: number, blocks: Uint16Array): void {
  for (let letter = UMI_PATTERN.length, at = length; at > 0;) {
    const [here, above] = [table[letter * ROW + at]!, (letter - 1) * ROW + at];
    if (letter > 0 && here === table[above - 1]! + misfit(letter - 1, bases[at - 1]!)) {
      owners[--at] = BLOCK_AT[--letter]!;
    } else if (letter > 0 && here === table[above]! + 1) letter--;
    else owners[--at] = ownerOfInsertion(letter, bases[at]!);
  }
  for (let at = 0; at < length; at++) {
    const block = owners[at]!;
    if (block >= 0 && runLength(blocks[block]!) < LONGEST_BLOCK) {
      blocks[block] = extendRun(blocks[block]!, bases[at]!);
    }
  }
}

/** Puts what was read of each block into `blocks`, and gives the edits of a damaged UMI. */
export function cutBlocks(text: string, blocks: Uint16Array): number {
  blocks.fill(EMPTY_RUN);
  const intact = INTACT.exec(text);
  if (intact) {
    for (let block = 0; block < BLOCKS; block++) {
      for (let at = 0; at < BLOCK_LETTERS; at++) {
        blocks[block] = extendRun(blocks[block]!, BASE_CODES[intact[block + 1]!.charCodeAt(at)]!);
      }
    }
    return 0;
  }
  const length = Math.min(text.length, LONGEST_TEXT);
  // Dorado turns a tag to the sense of the RNA, but other programs may not.
  const isTurned = text.startsWith('AA') && text.endsWith('AA');
  const edits = align(isTurned ? reverseComplement(text) : text, length);
  cutAligned(length, blocks);
  return edits + text.length - length;
}
