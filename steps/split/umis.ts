// With --umi, gives each read its UMI. Without, looks for signs that the option is needed.
import { InputError } from '../lib/errors.ts';
import type { Read } from '../lib/exchange/chunks/read.ts';
import type { SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import type { ReadRequest } from '../lib/inputs/reads/source.ts';
import { reverseComplement } from '../lib/primers/bases.ts';
import { UMI_PATTERN } from '../lib/primers/kits.ts';
import { CONVINCING_EDITS, umiFinder } from '../lib/umi/find.ts';
import { counted, grouped, percent } from '../lib/wording.ts';

export interface UmiSurvey {
  /** What the readers of the files need to know. */
  request: Pick<ReadRequest, 'findUmi'>;
  add(read: Read): void;
  finish(): Pick<SplitSummary, 'umis' | 'warnings'>;
}

/** Under this share of reads, the UMIs that were found may be chance matches. */
const LEAST_WITH_UMI = 0.05;
/** Such as ACGT, or ACGT-TGCA for two. pychopper writes "None" where it found none. */
const UMI_TAG = /^[ACGTN]{4,}([-+_][ACGTN]+)*$/i;

export class UmiCollector implements UmiSurvey {
  readonly request: UmiSurvey['request'];
  readonly #sample: string;
  readonly #isCdna: boolean;
  readonly #counts = { readsWithUmi: 0, readsWithout: 0 };
  #doubtful = 0;

  constructor(sample: string, isCdna: boolean, ssp: string) {
    this.#sample = sample;
    this.#isCdna = isCdna;
    const find = umiFinder(ssp);
    const findUmi = (sequence: string): string => {
      const found = find(sequence);
      if (found && found.edits > CONVINCING_EDITS) this.#doubtful++;
      return found?.umi ?? '';
    };
    this.request = { findUmi };
  }

  add(read: Read): void {
    read.umi = UMI_TAG.test(read.umi) ? read.umi.toUpperCase() : '';
    this.#counts[read.umi ? 'readsWithUmi' : 'readsWithout']++;
  }

  finish(): ReturnType<UmiSurvey['finish']> {
    const { readsWithUmi, readsWithout } = this.#counts;
    const [reads, clear] = [readsWithUmi + readsWithout, readsWithUmi - this.#doubtful];
    if (clear >= LEAST_WITH_UMI * reads) return { umis: this.#counts, warnings: [] };
    // Direct RNA is not amplified, so it can stand beside cDNA in one experiment.
    if (!this.#isCdna) return { umis: { readsWithUmi: 0, readsWithout: reads }, warnings: [] };
    throw new InputError(
      `--umi found a clear UMI in ${grouped(Math.max(0, clear))} of the ${counted(reads, 'read')} ` +
        `of sample ${this.#sample}. It needs a BAM, SAM, CRAM or FASTQ with RX tags, which Dorado ` +
        'writes for PCS114 and PCB114 since 0.9.5, or with untrimmed reads; a summary has neither. ' +
        'For a kit without UMIs, leave --umi out.',
    );
  }
}

/** Without the outer runs of T, whose length is often misread. */
const CORE = UMI_PATTERN.slice(1, -1);
const FLAWLESS = new RegExp(CORE.replaceAll('V', '[ACG]'));
const FLAWLESS_REVERSED = new RegExp(reverseComplement(CORE).replaceAll('B', '[CGT]'));
/** A library that shows next to no UMI in this many reads is searched no further. */
const TRIAL = { reads: 2000, leastUmis: 20 };
const MOST_KEPT = 20_000;
const MANY_COPIES = { share: 0.1, reads: 10 };

function flawlessUmi({ umi, head, rear }: Read): string | undefined {
  if (umi) return UMI_TAG.test(umi) ? umi : undefined;
  const forwards = FLAWLESS.exec(head)?.[0];
  const backwards = forwards ? undefined : FLAWLESS_REVERSED.exec(rear)?.[0];
  return forwards ?? (backwards && reverseComplement(backwards));
}

function hashOf(text: string): number {
  let hash = 0x811c9dc5;
  for (let at = 0; at < text.length; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 0x01000193);
  hash = Math.imul(hash ^ (hash >>> 15), 0x85ebca6b);
  return (hash ^ (hash >>> 13)) >>> 0;
}

/**
 * Counts exact repeats among a share of the UMIs, chosen by their hash. A share of the reads would
 * not do: it seldom holds two copies of one molecule.
 */
export class CopyWatch implements UmiSurvey {
  readonly request = {};
  readonly #kept = new Map<string, { hash: number; reads: number }>();
  #hashLimit = 2 ** 32;
  #reads = 0;
  #umis = 0;

  add(read: Read): void {
    if (!read.umi && !read.head) return;
    const isWorthwhile = ++this.#reads <= TRIAL.reads || this.#umis >= TRIAL.leastUmis;
    const umi = isWorthwhile || read.umi ? flawlessUmi(read) : undefined;
    read.umi = '';
    if (umi === undefined) return;
    this.#umis++;
    const hash = hashOf(umi);
    if (hash >= this.#hashLimit) return;
    // Joined, so that the key is a copy and holds on to no block of the file.
    const key = [umi, read.contig].join();
    const known = this.#kept.get(key);
    if (known) known.reads++;
    else if (this.#kept.set(key, { hash, reads: 1 }).size > MOST_KEPT) this.#thin();
  }

  finish(): ReturnType<UmiSurvey['finish']> {
    const reads = [...this.#kept.values()].reduce((sum, one) => sum + one.reads, 0);
    const copies = reads - this.#kept.size;
    if (copies < MANY_COPIES.reads || copies < MANY_COPIES.share * reads) return { warnings: [] };
    const warning =
      `The reads have UMIs, and about ${percent(copies, reads)} or more of them are PCR copies of ` +
      'another read. The tests take each for a molecule, which gives false discoveries. Add --umi.';
    return { warnings: [warning] };
  }

  #thin(): void {
    this.#hashLimit /= 2;
    for (const [key, { hash }] of this.#kept) if (hash >= this.#hashLimit) this.#kept.delete(key);
  }
}
