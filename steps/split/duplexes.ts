// The pairs that Dorado made. A duplex record has no signal of its own, but names its two strands.
import { join } from 'node:path';
import { DUPLEX_FILE, type SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import { AtomicFile } from '../lib/files/atomic.ts';
import type { DuplexTally } from '../lib/inputs/reads/source.ts';
import { counted } from '../lib/wording.ts';

const LINES_AT_ONCE = 4096;

export class DuplexList implements DuplexTally {
  strands = 0;
  readonly #path: string;
  readonly #lines: string[] = [];
  #file?: AtomicFile;
  #pairs = 0;

  constructor(outdir: string) {
    this.#path = join(outdir, DUPLEX_FILE);
  }

  add(name: string): void {
    const [, first, second] = /^([^\s;]+);([^\s;]+)$/.exec(name) ?? [];
    if (!second) return;
    this.#pairs++;
    if (this.#lines.push(`${first} ${second}\n`) === LINES_AT_ONCE) this.#flush();
  }

  finish(): Pick<SplitSummary, 'duplexPairs' | 'warnings'> {
    if (this.#pairs > 0) this.#flush().commit();
    const alone = this.strands - 2 * this.#pairs;
    const warning =
      `${counted(alone, 'read')} marked as a strand of a duplex (dx:i:-1), but with no duplex ` +
      'record to name the other strand, so not paired. Give the unfiltered BAM, or --pairs.';
    return { duplexPairs: this.#pairs || undefined, warnings: alone > 0 ? [warning] : [] };
  }

  discard(): void {
    this.#file?.discard();
  }

  #flush(): AtomicFile {
    (this.#file ??= new AtomicFile(this.#path)).write(this.#lines.splice(0).join(''));
    return this.#file;
  }
}
