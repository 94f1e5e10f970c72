import { once } from 'node:events';
import { createWriteStream, openSync, realpathSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import type { Writable } from 'node:stream';
import { finished } from 'node:stream/promises';
import { gzipSync } from 'node:zlib';
import { badFile } from '../../lib/errors.ts';
import { AtomicFile } from '../../lib/files/atomic.ts';
import { isPipe, STANDARD_STREAM } from './input.ts';

export interface Sink {
  write(text: string): Promise<void> | void;
  commit(): Promise<void> | void;
  /** Harmless after a commit. */
  discard(): void;
}

function streamSink(stream: Writable): Sink {
  const done = stream === process.stdout ? undefined : finished(stream);
  // A failure is awaited by the next write or by the commit.
  done?.catch(() => {});
  return {
    write: async (text) => {
      if (stream.errored) throw stream.errored;
      if (!stream.write(text)) await once(stream, 'drain');
    },
    commit: () => {
      if (done) stream.end();
      return done;
    },
    discard: () => {},
  };
}

function fileSink(path: string): Sink {
  const file = new AtomicFile(path);
  const isCompressed = path.endsWith('.gz');
  const write = (text: string): void =>
    file.write(isCompressed ? gzipSync(text, { level: 1 }) : text);
  return {
    write,
    commit: () => {
      // An empty file is not valid gzip.
      if (file.bytesWritten === 0) write('');
      file.commit();
    },
    discard: () => file.discard(),
  };
}

/** A pipe, or a device such as /dev/null, which must be written to and never replaced. */
function isSpecial(path: string): boolean {
  const stats = statSync(path, { throwIfNoEntry: false });
  if (stats?.isDirectory()) throw badFile(path, 'this is a folder, not a file', 'Name a file.');
  return stats !== undefined && !stats.isFile();
}

/** Through any link, so that the file is replaced and not the link to it. */
function realPlace(path: string): string {
  return statSync(path, { throwIfNoEntry: false }) ? realpathSync(path) : resolve(path);
}

export function openSink(path: string): Sink {
  if (path === STANDARD_STREAM) return streamSink(process.stdout);
  if (isSpecial(path)) return streamSink(createWriteStream(path, { fd: openSync(path, 'w') }));
  return fileSink(realPlace(path));
}

export function refuseClashes(inputs: string[], outputs: string[]): void {
  const read = new Set(inputs.filter((path) => !isPipe(path)).map(realPlace));
  const written = new Set<string>();
  for (const path of outputs) {
    if (path === STANDARD_STREAM || isSpecial(path)) continue;
    const place = realPlace(path);
    if (read.has(place)) throw badFile(path, 'this output is also an input', 'Choose a new name.');
    if (written.has(place)) throw badFile(path, 'two outputs have this name', 'Give each its own.');
    written.add(place);
  }
}
