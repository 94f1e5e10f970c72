// Requests are slow to answer, so several are kept under way.
import { setMaxListeners } from 'node:events';

/**
 * Starts work on later items while earlier ones are used, and gives the results in order. Started
 * items whose results have not been used up weigh at most `limit`, unless one alone weighs more.
 */
export async function* ahead<Item, Result>(
  items: Iterable<Item>,
  limit: number,
  start: (item: Item, stop: AbortSignal) => Promise<Result>,
  weightOf: (item: Item) => number = () => 1,
): AsyncGenerator<Result> {
  const control = new AbortController();
  setMaxListeners(0, control.signal);
  const started: { result: Promise<Result>; weight: number }[] = [];
  let load = 0;
  try {
    for (const item of items) {
      const weight = weightOf(item);
      while (started.length > 0 && load + weight > limit) {
        load -= started[0]!.weight;
        yield await started.shift()!.result;
      }
      const result = start(item, control.signal);
      // Its failure is thrown when its turn comes.
      result.catch(() => undefined);
      started.push({ result, weight });
      load += weight;
    }
    while (started.length > 0) yield await started.shift()!.result;
  } finally {
    control.abort();
    await Promise.allSettled(started.map(({ result }) => result));
  }
}
