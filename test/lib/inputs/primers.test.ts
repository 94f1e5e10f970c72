import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError } from '../../../steps/lib/errors.ts';
import { parsePrimerFasta } from '../../../steps/lib/inputs/primers/fasta.ts';
import { KIT_NAMES, KITS } from '../../../steps/lib/primers/kits.ts';
import { loadPrimers } from '../../../steps/lib/inputs/primers/load.ts';
import { scratch } from '../../support/run.ts';
import { turned } from '../../support/sequences.ts';

const { ssp, vnp } = KITS.PCS114;
const [HANDLE, OTHER_HANDLE] = ['AAGCAGTGGTATCAACGCAGAGTAC', 'CTACACGACGCTCTTCCGATCG'];
const fasta = (first: string, second: string) => `>SSP\n${first}\n>VNP\n${second}\n`;

function load(content: string | Buffer) {
  const primers = join(scratch(), 'primers.fa');
  writeFileSync(primers, content);
  return loadPrimers({ kit: 'PCS114', primers });
}

test("the default primers are Dorado's: 25 and 46 nt", async () => {
  expect(await loadPrimers({ kit: 'PCS114' })).toEqual({
    ssp: 'TTTCTGTTGGTGCTGATATTGCTTT',
    vnp: 'ACTTGCCTGTCGCTCTATCTTCAGAGGAGAGTCCGCCGCCCGCAAG',
  });
});

test.each(KIT_NAMES)('a file with the primers of %s acts as its preset', async (kit) => {
  expect(await load(fasta(KITS[kit].ssp, KITS[kit].vnp))).toEqual(await loadPrimers({ kit }));
  await expect(load(fasta(KITS[kit].vnp, KITS[kit].ssp))).rejects.toThrow('swapped');
});

test('case, spaces, wrapping, line ends and encoding do not matter', async () => {
  const spaced = vnp.toLowerCase().replace(/.../g, '$& ');
  const text = `\ufeff\r\n> vnp mine\r\n${spaced}\r\n\r\n>ssp\r\n${ssp.replace('GG', 'G\r\nG')}`;
  const plain = await load(fasta(ssp, vnp));
  expect(await load(text)).toEqual(plain);
  expect(await load(Buffer.from(text, 'utf16le'))).toEqual(plain);
});

test("an oligo(dT) outweighs a kit's handle, and is not searched for", async () => {
  const pair = await load(fasta(vnp.slice(0, 22), `${HANDLE}${'T'.repeat(20)}VN`));
  expect(pair.vnp).toBe(HANDLE);
});

test.each([
  ['no primer is named VNP (it has SSP)', `>SSP\n${ssp}\n`],
  ['no primer is named SSP (it has __PROTO__, VNP)', `>__proto__\n${ssp}\n>VNP\n${vnp}`],
  ['SSP has only 8 nt', fasta('ACGTACGT', vnp)],
  ['SSP has only 4 nt', fasta(`ACGT${'N'.repeat(30)}`, vnp)],
  ['VNP has only 0 nt', fasta(ssp, '')],
  ['VNP has only 4 nt before its oligo(dT)', fasta(ssp, `ACGA${'T'.repeat(30)}`)],
  ['swapped', fasta(`${HANDLE}${'T'.repeat(20)}VN`, OTHER_HANDLE)],
  ['swapped', fasta(HANDLE, ssp)],
  ['VNP seems to be reverse-complemented', fasta(ssp, turned(vnp))],
  ['SSP seems to be reverse-complemented', fasta(turned(ssp), vnp)],
  ['are the same', fasta(HANDLE, HANDLE)],
  ['line 2 holds "5"', fasta(`5'-${ssp}-3'`, vnp)],
  ['line 5 names SSP a second time', `${fasta(ssp, vnp)}>ssp\n${ssp}`],
  ['line 1 comes before any >name', `${ssp}\n${vnp}`],
  ['longer than 500 nt', fasta(ssp.repeat(30), vnp)],
  ['holds no primer', '\n\n'],
  ['the file is empty', ''],
])('refuses: %s', async (cause, content) => {
  const error = await load(content).catch((failure) => failure);
  expect(error).toBeInstanceOf(InputError);
  expect(error.message).toContain('primers.fa: ');
  expect(error.message).toContain(cause);
});

test('any text gives primers or an input error', () => {
  const piece = fc.oneof(fc.constantFrom('>', '>SSP', '\n', '\r', 'ACGT', ' '), fc.string());
  fc.assert(
    fc.property(fc.array(piece, { maxLength: 20 }), (pieces) => {
      let primers: Map<string, string>;
      try {
        primers = parsePrimerFasta('x', pieces.join(''));
      } catch (error) {
        return error instanceof InputError;
      }
      return [...primers.values()].every((primer) => /^[ACGTRYSWKMBDHVN]*$/.test(primer));
    }),
    { numRuns: 2000 },
  );
});
