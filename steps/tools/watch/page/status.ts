// What the page and the terminal are told. It holds no p-value: repeated looks would spoil one.
import { wilsonInterval } from '../../../lib/stats/shares.ts';
import { counted, grouped, percent } from '../../../lib/wording.ts';

export interface Share {
  analysed: number;
  decorated: number;
}

/** All that had come by `time`, in milliseconds since 1970. */
export interface Moment extends Share {
  time: number;
  reads: number;
  /** The quartiles of the analysed tails' lengths; empty if there are none. */
  lengths: number[];
}

export interface SampleStatus extends Moment {
  name: string;
  history: Moment[];
  /** Analysed reads by tail length, in steps of LENGTH_STEP. */
  histogram: number[];
  control?: Share;
}

export interface GoalStatus {
  sample: string;
  goal: string;
  reached: string;
  isMet: boolean;
  secondsLeft?: number;
}

export interface Status {
  folder: string;
  state: string;
  files: { taken: number; reusedParts: number; parts: number };
  waiting: { files: number; signal: number; record: number };
  control?: string;
  samples: SampleStatus[];
  goals: GoalStatus[];
  notices: string[];
}

export const LENGTH_STEP = 10;

export function describeShare({ decorated, analysed }: Share): string {
  if (analysed === 0) return '–';
  const [low, high] = wilsonInterval(decorated, analysed);
  return `${percent(decorated, analysed)} (${percent(low, 1)} to ${percent(high, 1)})`;
}

export function describeLengths([low, median, high]: number[]): string {
  return median === undefined ? '–' : `${median} nt (${low} to ${high})`;
}

export function describeTimeLeft(goals: GoalStatus[]): string {
  const left = goals.filter(({ isMet }) => !isMet).map(({ secondsLeft }) => secondsLeft ?? NaN);
  if (left.length === 0) return 'met';
  const minutes = Math.ceil(Math.max(...left) / 60);
  if (Number.isNaN(minutes)) return 'no rate yet';
  return `about ${minutes < 120 ? `${minutes} min` : `${grouped(Math.round(minutes / 60))} h`} left`;
}

export function describeFiles({ files, waiting }: Status): string {
  const parts = [
    `${counted(files.taken, 'file')} taken`,
    waiting.files > 0 && `${grouped(waiting.files)} unfinished or queued`,
    waiting.signal > 0 && `${counted(waiting.signal, 'read')} without signal so far`,
    waiting.record > 0 && `${counted(waiting.record, 'read')} without a sample's record so far`,
  ];
  return `${parts.filter(Boolean).join('; ')}.`;
}
