// A pass over many reads, cut into jobs that can run on any thread. What must see the reads in
// their order, such as a file or a sum, stays with the caller and takes what the jobs give.
import { WHOLE, type ReadTables, type Slice } from './slices.ts';

export type Give<Piece> = (piece: Piece) => void;

/** Does one job, and gives what it finds a piece at a time. Both are plain data. */
export type Pass<Job, Piece> = (job: Job, give: Give<Piece>) => Promise<void>;

export interface Passes {
  /** For each sample, the slices that its jobs should have. */
  slicesOf(samples: ReadTables[]): Promise<Slice[][]>;
  /** `take` gets every piece, in the order of the jobs. */
  run<Job, Piece>(
    pass: Pass<Job, Piece>,
    jobs: Iterable<Job> | AsyncIterable<Job>,
    take: (piece: Piece, job: Job) => void,
  ): Promise<void>;
  /** Says that the caller now needs the memory that the jobs had. */
  rest(): Promise<void>;
  /** Says that no further pass follows. */
  end(): void;
}

/** On this thread, a whole sample at a time. `foxtail run` uses worker threads instead. */
export const IN_TURN: Passes = {
  slicesOf: async (samples) => samples.map(() => [WHOLE]),
  async run(pass, jobs, take) {
    for await (const job of jobs) await pass(job, (piece) => take(piece, job));
  },
  rest: async () => {},
  end: () => {},
};
