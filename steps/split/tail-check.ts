// Whether a file's reads say what is needed of their tails; if not, why not, and what to do.
import { badFile } from '../lib/errors.ts';
import type { Read } from '../lib/exchange/chunks/read.ts';
import type { ReadSource } from '../lib/inputs/reads/source.ts';
import { counted } from '../lib/wording.ts';

/** Enough reads to be sure that the rest are no better. */
const EARLY_VERDICT_READS = 100_000;

const BASECALL = 'Basecall with Dorado 1.0.0 or later and --estimate-poly-a';
const KEEP_TAGS = "`samtools fastq -T '*'`";
const REALIGN =
  "Give Dorado's own BAM, with --reference if it is unaligned, or keep the tags when you align " +
  `(${KEEP_TAGS}, then \`minimap2 -y\`)`;

/** Without its full stop. */
function remedyFor(source: ReadSource, hasLengths: boolean): string {
  const { history, doradoVersions, basecallModels, aligned } = source;
  const isOld = doradoVersions.some((version) => version.startsWith('0.'));
  if (history?.form === 'fastq') {
    return `This FASTQ has lost them: keep the BAM, or convert it with ${KEEP_TAGS}`;
  }
  if (history?.form !== 'alignments') return BASECALL;
  if (basecallModels.some((model) => model.includes('rna002'))) {
    return "No Dorado gives coordinates for RNA002: give nanopolish's or tailfindr's table";
  }
  const wereWritten = hasLengths ? doradoVersions.length > 0 && !isOld : history.askedForTails;
  if (wereWritten && !isOld) {
    return (
      `Dorado ${doradoVersions[0]} wrote them, so a later step dropped them, as realignment ` +
      `does. ${REALIGN}`
    );
  }
  if (doradoVersions.length > 0 || !aligned) return BASECALL;
  return `Realignment may have dropped them, as it did Dorado's header. ${REALIGN}. If they were never there: ${BASECALL}`;
}

export class TailCheck {
  readonly #source: ReadSource;
  readonly #hasSignal: boolean;
  #reads = 0;
  #hasRange = false;
  #hasLength = false;
  #hasRangeField = false;
  #hasLengthField = false;

  /** A sample without signal needs lengths alone. */
  constructor(source: ReadSource, hasSignal: boolean) {
    this.#source = source;
    this.#hasSignal = hasSignal;
  }

  add(reads: Read[]): void {
    this.#reads += reads.length;
    for (const { tailStart, tailLength } of reads) {
      this.#hasRange ||= tailStart >= 0;
      this.#hasLength ||= tailLength > 0;
      this.#hasRangeField ||= !Number.isNaN(tailStart);
      this.#hasLengthField ||= !Number.isNaN(tailLength);
    }
  }

  get isHopeless(): boolean {
    return this.#reads >= EARLY_VERDICT_READS && this.#fault !== undefined;
  }

  get #isUsable(): boolean {
    return this.#hasSignal ? this.#hasRange : this.#hasLength;
  }

  /** Undefined also where the caller looked for tails and found none. */
  get #fault(): string | undefined {
    if (this.#reads === 0 || this.#isUsable) return undefined;
    if (!this.#hasSignal) {
      return this.#hasLengthField ? undefined : 'the reads have no tail lengths (the pt tag)';
    }
    if (this.#hasLength) return 'the reads have tail lengths (pt) but no tail coordinates (pa)';
    return this.#hasRangeField
      ? undefined
      : 'the reads have no tail estimates (the pt and pa tags)';
  }

  get #remedy(): string {
    const flags = this.#hasSignal ? '--find-tails' : '--pod5 and --find-tails';
    const lengthsAlone = this.#hasLength ? ' For tail lengths alone, leave the signal out.' : '';
    const remedy = remedyFor(this.#source, this.#hasLength);
    return `${remedy}, or add ${flags} to find direct RNA tails in the signal.${lengthsAlone}`;
  }

  /** Reads without a tail are unclassified, so a small odd file costs no wrong number. */
  static verdict(checks: TailCheck[]): string[] {
    const faulty = checks.filter((check) => check.#fault);
    const [first] = faulty;
    if (!first) return [];
    const { path } = first.#source;
    if (!checks.some((check) => check.#isUsable) || faulty.some((check) => check.isHopeless)) {
      throw badFile(path, first.#fault!, first.#remedy);
    }
    const files = `${counted(faulty.length, 'file')}, such as ${path}`;
    return [`In ${files}, ${first.#fault}; they are unclassified. ${first.#remedy}`];
  }
}
