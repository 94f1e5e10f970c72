// Direct RNA or cDNA: what the user says, else the reads, else the kit.
import type { Library } from '../lib/exchange/sheet.ts';

const NAMES: Record<Library, string> = { drs: 'direct RNA', cdna: 'cDNA' };

function libraryOfKit(kit: string): Library | undefined {
  if (/rna/i.test(kit)) return 'drs';
  return /^sqk-/i.test(kit) ? 'cdna' : undefined;
}

export function chooseLibrary(
  given: Library | undefined,
  ofReads: Library | undefined,
  kits: string[],
): { library: Library; warnings: string[] } {
  const ofKits = kits.flatMap((kit) => libraryOfKit(kit) ?? []);
  const library = given ?? ofReads ?? ofKits[0] ?? 'drs';
  const warnings: string[] = [];
  const outcome = `The sample is analysed as ${NAMES[library]}; --library overrides that.`;

  if (!given && !ofReads && ofKits.length === 0) {
    warnings.push(`Neither the reads nor the signal files name a kit. ${outcome}`);
  }
  if (ofReads && ofReads !== library) {
    warnings.push(`The reads look like ${NAMES[ofReads]}, but the library is given as ${library}.`);
  }
  const others = kits.filter((kit) => (libraryOfKit(kit) ?? library) !== library);
  if (others.length > 0) {
    const kitNames = others.join(', ');
    warnings.push(
      `The signal files name a kit that is not for ${NAMES[library]}: ${kitNames}. ${outcome}`,
    );
  }
  return { library, warnings };
}
