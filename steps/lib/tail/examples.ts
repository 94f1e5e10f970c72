import { hashText } from '../stats/random.ts';
import { compareText } from '../wording.ts';

const EXAMPLES_PER_SAMPLE = 24;

/**
 * Keeps the reads with the lowest hash of their name: a random sample that comes out the same
 * however the reads were chunked.
 */
export class ExampleSample<Example> {
  readonly #kept: { hash: number; name: string; example: Example }[] = [];

  /** `make` is called only if the read is kept, for now. True if it is. */
  offer(name: string, make: () => Example): boolean {
    const hash = hashText(name);
    if (hash > (this.#kept[EXAMPLES_PER_SAMPLE - 1]?.hash ?? Infinity)) return false;
    this.#kept.push({ hash, name, example: make() });
    this.#kept.sort((a, b) => a.hash - b.hash || compareText(a.name, b.name));
    this.#kept.splice(EXAMPLES_PER_SAMPLE);
    return true;
  }

  values(): Example[] {
    return this.#kept.map(({ example }) => example);
  }
}
