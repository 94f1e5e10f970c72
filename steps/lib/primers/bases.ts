/** The bases that each IUPAC letter stands for. */
const MEANINGS = new Map(
  Object.entries({
    A: 'A',
    C: 'C',
    G: 'G',
    T: 'TU',
    R: 'AG',
    Y: 'CTU',
    S: 'CG',
    W: 'ATU',
    K: 'GTU',
    M: 'AC',
    B: 'CGTU',
    D: 'AGTU',
    H: 'ACTU',
    V: 'ACG',
    N: 'ACGTUN',
  }),
);

export function isPrimerLetter(letter: string): boolean {
  return MEANINGS.has(letter);
}

/** The bytes of a read, in either case, that this letter of a primer matches. */
export function matchingBytes(letter: string): Uint8Array {
  const bases = MEANINGS.get(letter) ?? letter;
  return Buffer.from(bases + bases.toLowerCase(), 'latin1');
}

const COMPLEMENTS = Uint8Array.from({ length: 256 }, (_, byte) => {
  const place = 'ACGTURYKMBVDHacgturykmbvdh'.indexOf(String.fromCharCode(byte));
  return place < 0 ? byte : 'TGCAAYRMKVBHDtgcaayrmkvbhd'.charCodeAt(place);
});

export function reverseComplement(sequence: string): string {
  const bytes = Buffer.from(sequence, 'latin1').reverse();
  for (let index = 0; index < bytes.length; index++) bytes[index] = COMPLEMENTS[bytes[index]!]!;
  return bytes.toString('latin1');
}
