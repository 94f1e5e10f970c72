// A bar on a terminal, plain lines elsewhere; and the run's log, whatever is shown.
import { MultiBar, type SingleBar } from 'cli-progress';
import { log, redirectLog } from '../lib/log.ts';
import { counted, grouped } from '../lib/wording.ts';

const LOGGED_STEPS = 10;

export class Progress {
  readonly lines: string[] = [];
  #display: MultiBar | undefined;
  #bar: SingleBar | undefined;
  #total = 0;
  #done = 0;

  constructor() {
    redirectLog((line) => {
      this.lines.push(`${new Date().toISOString()} ${line}\n`);
      if (!this.#display) return void process.stderr.write(`${line}\n`);
      this.#display.log(`${line}\n`);
      this.#display.update();
    });
  }

  start(totalReads: number): void {
    this.#total = totalReads;
    if (!process.stderr.isTTY || totalReads === 0) return;
    this.#display = new MultiBar({
      format: 'Calling [{bar}] {percentage}% of {total} reads, {eta_formatted} left',
      barsize: 30,
      linewrap: true,
      clearOnComplete: true,
    });
    this.#bar = this.#display.create(totalReads, this.#done);
  }

  /** Before `start`, the reads are only counted. */
  advance(reads: number): void {
    const stepOf = (done: number): number => Math.floor((LOGGED_STEPS * done) / this.#total);
    const isNewStep = stepOf(this.#done + reads) > stepOf(this.#done);
    this.#done += reads;
    if (this.#bar) this.#bar.update(this.#done);
    else if (this.#total > 0 && isNewStep)
      log.info(`Called ${grouped(this.#done)} of ${counted(this.#total, 'read')}.`);
  }

  stop(): void {
    this.#display?.stop();
    this.#display = undefined;
  }
}
