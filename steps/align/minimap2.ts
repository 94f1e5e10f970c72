// Runs minimap2 on a stream of sequences, and reads its SAM.
import { spawn, spawnSync } from 'node:child_process';
import type { ChildProcess, ChildProcessWithoutNullStreams } from 'node:child_process';
import { resolve } from 'node:path';
import { createInterface } from 'node:readline';
import { pipeline } from 'node:stream/promises';
import { FLAGS } from '../lib/formats/bam/record.ts';
import { InputError } from '../lib/errors.ts';
import type { Library } from '../lib/exchange/sheet.ts';
import type { ReferenceKind } from './reference.ts';

/** Most often by the system, for want of memory. */
export class KilledError extends Error {
  override name = 'KilledError';
}

// One index for any genome: a split one gives a record and a MAPQ for each part.
const ONE_INDEX = ['-I', '1000G'];
// Smaller batches than minimap2's 500 Mb, which is held twice over.
const SMALL_BATCHES = ['-K', '50M'];
// With minimap2's five, a gene's own isoforms would hide an alignment to its paralogue.
const MANY_SECONDARIES = ['-N', '100'];
const KEPT_LOG_LENGTH = 2000;

export function minimap2Version(): string {
  const { error, status, stdout } = spawnSync('minimap2', ['--version'], { encoding: 'utf8' });
  if (!error && status === 0) return stdout.trim();
  throw new InputError(
    'Aligning these reads to --reference needs minimap2, and none that runs is on the PATH. ' +
      'Install it (`apt install minimap2`, `conda install -c bioconda minimap2` or ' +
      '`brew install minimap2`), give aligned reads, or leave --reference out.',
  );
}

/** Direct RNA is always the sense strand. The other presets suit a library of either kind. */
export function presetFor(kind: ReferenceKind, library: Library | undefined): string {
  if (kind === 'genome') return library === 'drs' ? '-x splice -uf -k14' : '-x splice';
  return library === 'drs' ? '-x map-ont --for-only' : '-x map-ont';
}

interface Started {
  child: ChildProcessWithoutNullStreams;
  ended: Promise<unknown>;
  /** Throws unless it has ended well. */
  check: () => void;
}

export interface Minimap2Job {
  reference: string;
  preset: string;
  threads: number;
  keepsSecondaries?: boolean;
  /** The reference as `writeIndex` left it, for the same preset. */
  index?: string;
}

function checkEnding(child: ChildProcess, log: string): void {
  if (child.signalCode === 'SIGKILL') {
    throw new KilledError('minimap2 was killed, most likely for want of memory. Give it more.');
  }
  if (child.exitCode !== 0) {
    throw new Error(`minimap2 failed (${child.signalCode ?? `status ${child.exitCode}`}):\n${log}`);
  }
}

function start({ preset, threads }: Minimap2Job, rest: string[]): Started {
  const child = spawn('minimap2', [
    ...preset.split(' '),
    ...ONE_INDEX,
    '-t',
    `${threads}`,
    ...rest,
  ]);
  const stop = (): boolean => child.kill();
  process.once('exit', stop);
  let log = '';
  child.stderr.on('data', (text: Buffer) => (log = (log + String(text)).slice(-KEPT_LOG_LENGTH)));
  const ended = new Promise((done) => child.once('close', done).once('error', done));
  void ended.then(() => process.off('exit', stop));
  return { child, ended, check: () => checkEnding(child, log) };
}

export async function writeIndex(job: Minimap2Job, path: string): Promise<void> {
  const { ended, check } = start(job, ['-d', path, resolve(job.reference)]);
  await ended;
  check();
}

/** minimap2's header lines, then for each query in turn its primary line and any secondary ones. */
export async function* runMinimap2(
  job: Minimap2Job,
  fasta: AsyncIterable<string>,
): AsyncGenerator<string, undefined> {
  const secondaries = job.keepsSecondaries ? MANY_SECONDARIES : ['--secondary=no'];
  const target = resolve(job.index ?? job.reference);
  const { child, ended, check } = start(job, ['-a', ...secondaries, ...SMALL_BATCHES, target, '-']);
  // A broken pipe is only the echo of minimap2's own failure, which is reported below.
  let inputFault: unknown;
  const fed = pipeline(fasta, child.stdin).catch((error: unknown) => {
    if (error instanceof InputError) inputFault = error;
  });

  try {
    for await (const line of createInterface({ input: child.stdout })) {
      const flags = line.startsWith('@') ? 0 : Number(line.split('\t', 2)[1]);
      if (!(flags & FLAGS.supplementary)) yield line;
    }
    await Promise.all([ended, fed]);
    if (inputFault) throw inputFault;
    check();
  } finally {
    child.kill();
    child.stdout.destroy();
  }
}
