// Which primers to look for, and which neighbouring two of them enclose a molecule.
import { badFile, InputError } from '../../lib/errors.ts';
import { readText } from '../../lib/files/text.ts';
import { reverseComplement } from '../../lib/primers/bases.ts';
import { checkPrimerPair, requirePrimer } from '../../lib/inputs/primers/check.ts';
import { readPrimerFasta } from '../../lib/inputs/primers/fasta.ts';
import { KITS } from '../../lib/primers/kits.ts';
import { compilePattern, type Pattern } from '../../lib/primers/myers.ts';
import type { ChopOptions } from './options.ts';

export type Strand = '+' | '-';

export interface Protocol {
  /** Each primer, and under its name with a leading minus its reverse complement. */
  patterns: Map<string, Pattern>;
  /** By two primer names, joined with a comma. */
  strands: Map<string, Strand>;
}

const USUAL_PAIRS = '+:SSP,-VNP|-:VNP,-SSP';
const DIRECT_CDNA_PAIRS = '-:VNP,-VNP';
const MIN_PRIMER_LENGTH = 12;
const MAX_CONFIG_LENGTH = 64 * 1024;

export function parsePairs(path: string, text: string): Map<string, Strand> {
  const remedy = `Write it like ${USUAL_PAIRS}.`;
  const strands = new Map<string, Strand>();
  for (const entry of text.split(/[|\r\n]/).map((part) => part.replace(/\s/g, ''))) {
    if (entry === '' || entry.startsWith('#')) continue;
    const parts = /^([+-]):(-?[^-,:][^,:]*,-?[^-,:][^,:]*)$/.exec(entry.toUpperCase());
    if (!parts) {
      const shown = JSON.stringify(entry.slice(0, 60));
      throw badFile(path, `${shown} is not a strand with two primers`, remedy);
    }
    const [strand, pair] = [parts[1] as Strand, parts[2]!];
    if ((strands.get(pair) ?? strand) !== strand) {
      throw badFile(path, `${pair} is given for both strands`, 'Keep one.');
    }
    strands.set(pair, strand);
  }
  if (strands.size === 0) throw badFile(path, 'it holds no primer pair', remedy);
  return strands;
}

async function loadPairs({ config, protocol }: ChopOptions): Promise<Map<string, Strand>> {
  if (config === undefined) return parsePairs('', protocol ? DIRECT_CDNA_PAIRS : USUAL_PAIRS);
  if (protocol) throw new InputError('-c and -x both say how primers pair up. Keep one.');
  return parsePairs(config, await readText(config, MAX_CONFIG_LENGTH));
}

export async function loadProtocol(options: ChopOptions): Promise<Protocol> {
  const strands = await loadPairs(options);
  const kit = KITS[options.kit];
  const source = options.primers ?? `Kit ${options.kit}`;
  const primers = options.primers
    ? await readPrimerFasta(options.primers)
    : new Map(Object.entries({ VNP: kit.vnp, SSP: kit.ssp }));

  const paired = [...strands.keys()].flatMap((pair) => pair.split(','));
  for (const name of [...paired.map((signed) => signed.replace(/^-/, '')), ...primers.keys()]) {
    requirePrimer(source, primers, name, MIN_PRIMER_LENGTH);
  }
  const [ssp, vnp] = [primers.get('SSP'), primers.get('VNP')];
  // With pairs of their own, users say themselves what each name means.
  if (ssp && vnp && options.config === undefined) checkPrimerPair(source, { ssp, vnp });

  const patterns = new Map<string, Pattern>();
  for (const [name, sequence] of primers) {
    if (!/^\w[\w.-]*$/.test(name)) {
      const remedy = 'Use letters, digits and _ . - alone, and begin with a letter.';
      throw badFile(source, `${JSON.stringify(name)} cannot name a primer`, remedy);
    }
    patterns.set(name, compilePattern(sequence));
    patterns.set(`-${name}`, compilePattern(reverseComplement(sequence)));
  }
  return { patterns, strands };
}
