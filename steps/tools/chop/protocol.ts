// Which primers to look for, and which neighbouring two of them enclose a molecule.
import { badFile } from '../../lib/errors.ts';
import { readText } from '../../lib/files/text.ts';
import { reverseComplement } from '../../lib/primers/bases.ts';
import { checkPrimerPair, requirePrimer } from '../../lib/inputs/primers/check.ts';
import { readPrimerFasta } from '../../lib/inputs/primers/fasta.ts';
import { checkRoomFor, readHmmer } from '../../lib/inputs/primers/hmmer.ts';
import { log } from '../../lib/log.ts';
import { modelOfPrimer, withWholeOligoDt } from '../../lib/primers/error-model.ts';
import { KITS, UMI_PATTERN } from '../../lib/primers/kits.ts';
import { compilePattern, type Pattern } from '../../lib/primers/myers.ts';
import type { Profile } from '../../lib/primers/profile.ts';
import { distinct } from '../../lib/wording.ts';
import type { ChopOptions } from './options.ts';
import { calibrate } from './profiles/calibrate.ts';

export type Strand = '+' | '-';

export interface Protocol {
  /** Each primer, and under its name with a leading minus its reverse complement. */
  patterns: Map<string, Pattern>;
  /** With -m phmm, these are searched in place of the patterns. */
  profiles?: Profile[];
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
  if (protocol === 'DCS109') {
    if (config !== undefined) log.warn('-x DCS109 says how primers pair up, so -c is not used.');
    return parsePairs('', DIRECT_CDNA_PAIRS);
  }
  if (protocol !== undefined) log.warn(`-x ${protocol} has no effect: only DCS109 has one.`);
  if (config === undefined) return parsePairs('', USUAL_PAIRS);
  return parsePairs(config, await readText(config, MAX_CONFIG_LENGTH));
}

function namesIn(strands: Map<string, Strand>): string[] {
  return [...strands.keys()].flatMap((pair) => pair.split(','));
}

function checkName(source: string, name: string): void {
  if (/^\w[\w.-]*$/.test(name)) return;
  const remedy = 'Use letters, digits and _ . - alone, and begin with a letter.';
  throw badFile(source, `${JSON.stringify(name)} cannot name a primer`, remedy);
}

/** Since PCS110, the SSP goes on with the UMI and GGG. Its profile has them, as pychopper's does. */
function withUmi(ssp: string): string {
  return ssp.endsWith(UMI_PATTERN.slice(0, 3)) ? `${ssp}${UMI_PATTERN.slice(3)}GGG` : ssp;
}

/** Each primer, and its reverse complement. */
async function loadSequences(
  options: ChopOptions,
  strands: Map<string, Strand>,
): Promise<Map<string, string>> {
  const kit = KITS[options.kit];
  const isByProfile = options.method === 'phmm';
  const source = options.primers ?? `Kit ${options.kit}`;
  const primers = options.primers
    ? await readPrimerFasta(options.primers)
    : new Map(Object.entries({ VNP: kit.vnp, SSP: isByProfile ? withUmi(kit.ssp) : kit.ssp }));

  const paired = namesIn(strands).map((signed) => signed.replace(/^-/, ''));
  for (const name of [...paired, ...primers.keys()]) {
    requirePrimer(source, primers, name, MIN_PRIMER_LENGTH);
  }
  const [ssp, vnp] = [primers.get('SSP'), primers.get('VNP')];
  // With pairs of their own, users say themselves what each name means.
  if (ssp && vnp && options.config === undefined) checkPrimerPair(source, { ssp, vnp });

  const sequences = new Map<string, string>();
  for (const [name, given] of primers) {
    checkName(source, name);
    const sequence = isByProfile ? withWholeOligoDt(given) : given;
    sequences.set(name, sequence).set(`-${name}`, reverseComplement(sequence));
  }
  return sequences;
}

/** Such a file has a profile for each primer and another for its reverse complement. */
async function loadProfiles(path: string, pairs: Map<string, Strand>): Promise<Protocol> {
  const profiles = await readHmmer(path);
  for (const { name } of profiles) checkName(path, name.replace(/^-/, ''));
  const spellings = new Map(profiles.map(({ name }) => [name.toUpperCase(), name]));
  const strands = new Map<string, Strand>();
  for (const [pair, strand] of pairs) {
    const names = pair.split(',').map((name) => spellings.get(name));
    if (!names.includes(undefined)) strands.set(names.join(','), strand);
  }
  const missing = distinct(namesIn(pairs).filter((name) => !spellings.has(name)));
  if (missing.length > 0) {
    const found = [...spellings.values()].slice(0, 10).join(', ');
    const cause = `no profile is named ${missing.join(' or ')} (it has ${found})`;
    const remedy = 'Name each profile, as with hmmbuild -n-SSP, or give their pairs with -c.';
    if (strands.size === 0) throw badFile(path, cause, remedy);
    log.warn(`${path}: ${cause}, so only ${[...strands.keys()].join(' and ')} can be found.`);
  }
  return { patterns: new Map(), profiles, strands };
}

export async function loadProtocol(options: ChopOptions): Promise<Protocol> {
  const strands = await loadPairs(options);
  if (options.hmm !== undefined) return loadProfiles(options.hmm, strands);
  const sequences = [...(await loadSequences(options, strands))];
  if (options.method === 'phmm') {
    const models = sequences.map(([name, sequence]) => modelOfPrimer(name, sequence));
    checkRoomFor(options.primers ?? options.kit, models);
    return { patterns: new Map(), profiles: calibrate(models), strands };
  }
  const patterns = new Map(sequences.map(([name, sequence]) => [name, compilePattern(sequence)]));
  return { patterns, strands };
}
