// Wrong primers do not fail: they orient reads the wrong way round, or by chance.
import { badFile } from '../../errors.ts';
import { reverseComplement } from '../../primers/bases.ts';
import type { PrimerPair } from '../../primers/kits.ts';
import { compilePattern, infixDistance } from '../../primers/myers.ts';

/** What the primers of all kits share. */
const SSP_CORE = 'TTTCTGTTGGTGCTGATATTGC';
const VNP_CORE = 'ACTTGCCTGTCGCTCTATCTTC';
const CORE_EDITS = 2;
const OLIGO_DT_END = /T{8}V?N?$/;

function holds(primer: string, core: string): boolean {
  return infixDistance(compilePattern(core), Buffer.from(primer)) <= CORE_EDITS;
}

function areSwapped({ ssp, vnp }: PrimerPair): boolean {
  // An oligo(dT) marks the reverse-transcription primer, whichever handle it was given.
  if (OLIGO_DT_END.test(ssp) !== OLIGO_DT_END.test(vnp)) return OLIGO_DT_END.test(ssp);
  const inPlace = Number(holds(ssp, SSP_CORE)) + Number(holds(vnp, VNP_CORE));
  return Number(holds(ssp, VNP_CORE)) + Number(holds(vnp, SSP_CORE)) > inPlace;
}

function isTurnedRound(primer: string): boolean {
  const turned = reverseComplement(primer);
  return holds(turned, SSP_CORE) || holds(turned, VNP_CORE) || OLIGO_DT_END.test(turned);
}

export function checkPrimerPair(path: string, pair: PrimerPair): void {
  if (pair.ssp === pair.vnp) {
    const cause = 'SSP and VNP are the same, so they cannot tell the strands apart';
    throw badFile(path, cause, 'Give the sequence of each.');
  }
  for (const [name, primer] of Object.entries({ SSP: pair.ssp, VNP: pair.vnp })) {
    if (!isTurnedRound(primer)) continue;
    const remedy = "Write each primer 5' to 3', as it begins a read.";
    throw badFile(path, `${name} seems to be reverse-complemented`, remedy);
  }
  if (areSwapped(pair)) {
    const remedy = 'Name the strand-switching primer SSP, and the one that leads into poly(T) VNP.';
    throw badFile(path, 'SSP and VNP seem to be swapped, which would flip every read', remedy);
  }
}

/** The named primer, if it is there and long enough not to match by chance. */
export function requirePrimer(
  path: string,
  primers: Map<string, string>,
  name: string,
  minLength: number,
): string {
  const primer = primers.get(name);
  if (primer === undefined) {
    const found = [...primers.keys()].slice(0, 10).join(', ');
    throw badFile(path, `no primer is named ${name} (it has ${found})`, `Add a record >${name}.`);
  }
  const length = primer.replaceAll('N', '').length;
  if (length < minLength) {
    const cause = `${name} has only ${length} nt other than N, so it would match by chance`;
    throw badFile(path, cause, `Give the whole primer, at least ${minLength} nt.`);
  }
  return primer;
}
