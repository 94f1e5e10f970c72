export type LogSink = (line: string) => void;

let sink: LogSink = (line) => process.stderr.write(`${line}\n`);

/** Sends log lines elsewhere: above a progress bar, into a file, or to the main thread. */
export function redirectLog(next: LogSink): void {
  sink = next;
}

export const log = {
  info: (message: string): void => sink(message),
  warn: (message: string): void => sink(`Warning: ${message}`),
};
