import { badFile } from '../../errors.ts';
import { checkPrimerPair, requirePrimer } from './check.ts';
import { readPrimerFasta } from './fasta.ts';
import { KITS, type Kit, type PrimerPair } from '../../primers/kits.ts';

/** Shorter primers match 150 random bases so well that the strands cannot lie 11 edits apart. */
const MIN_LENGTH = 18;

/** Dorado leaves out the VNP's oligo(dT), which would match anywhere in the tail. */
function withoutOligoDt(vnp: string): string {
  return vnp.replace(/T+V?N?$/, '');
}

/**
 * The primers that orient the reads of a run, as they are searched for. The runners also call
 * this before any heavy work, for its InputError.
 */
export async function loadPrimers(options: { kit: Kit; primers?: string }): Promise<PrimerPair> {
  const path = options.primers;
  if (path === undefined) {
    return { ssp: KITS[options.kit].ssp, vnp: withoutOligoDt(KITS[options.kit].vnp) };
  }
  const named = await readPrimerFasta(path);
  const ssp = requirePrimer(path, named, 'SSP', MIN_LENGTH);
  const wholeVnp = requirePrimer(path, named, 'VNP', MIN_LENGTH);
  checkPrimerPair(path, { ssp, vnp: wholeVnp });
  const vnp = withoutOligoDt(wholeVnp);
  if (vnp.length < MIN_LENGTH) {
    const cause = `VNP has only ${vnp.length} nt before its oligo(dT), so it would match by chance`;
    throw badFile(path, cause, `Give the whole primer, with at least ${MIN_LENGTH} nt there.`);
  }
  return { ssp, vnp };
}
