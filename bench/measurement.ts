/** One line of the benchmark's table. */
export interface Measurement {
  work: string;
  /** What it was measured beside, or on. */
  beside: string;
  /** Such as "12.3 times" or "410 MiB". */
  result: string;
  target?: string;
  /** The raw figures behind the result. */
  detail?: string;
}
