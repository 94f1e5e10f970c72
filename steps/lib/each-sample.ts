/** Does one job for each sample, and gives the results in order. Both are plain data. */
export type EachSample<Job, Result> = (jobs: Job[]) => Promise<Result[]>;

/** On this thread, one after the other. `foxtail run` may use worker threads instead. */
export function inTurn<Job, Result>(work: (job: Job) => Promise<Result>): EachSample<Job, Result> {
  return async (jobs) => {
    const results: Result[] = [];
    for (const job of jobs) results.push(await work(job));
    return results;
  };
}
