// `foxtail watch`: calls reads as their files come, and ends with `foxtail run` on those files.
import { realpathSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { InputError } from '../../lib/errors.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { readContigs } from '../../lib/inputs/annotation/known-contigs.ts';
import { log, redirectLog } from '../../lib/log.ts';
import { pickOptions } from '../../lib/options/declare.ts';
import { runOptions } from '../../lib/options/run.ts';
import { urlOf } from '../../lib/serve/loopback.ts';
import { counted, grouped } from '../../lib/wording.ts';
import { addTally } from '../../lib/passes/tallies.ts';
import type { Watched } from '../../runner/context.ts';
import { withPool } from '../../runner/pool.ts';
import { checkRun, runExperiment } from '../../runner/experiment.ts';
import { Workspace } from '../../runner/workspace.ts';
import { describeStatus, serveStatus } from './display.ts';
import { freeze, hasEnded, missingFiles } from './ending.ts';
import { Figures } from './figures.ts';
import { RunFolder, type RunFile } from './folder.ts';
import { LiveRun } from './live.ts';
import type { WatchOptions } from './options.ts';
import type { Status } from './page/status.ts';
import { PartCaller } from './part.ts';
import { pathsOf, watchedSamples } from './samples.ts';
import { parseGoals } from './until.ts';

const POLL_MS = 500;
const LINES_EVERY_MS = 5000;
/** A copying program brings one file after another, so a short lull is not yet the end. */
const LULL_MS = 2000;
const MOST_NOTICES = 5;
const FROZEN_FOLDER = 'watched';

const ENDINGS = {
  summary: 'MinKNOW has written its final summary.',
  until: '--until is met.',
  interrupt: 'Stopped by Ctrl-C.',
};

const say = (line: string): void => void process.stderr.write(`${line}\n`);

interface Watch {
  folder: RunFolder;
  live: LiveRun;
  queue: RunFile[];
  status: () => Status;
  isInterrupted: boolean;
}

function isComplete({ folder, status }: Watch, settleSeconds: number): boolean {
  if (!hasEnded(folder)) return false;
  const { files, signal } = status().waiting;
  const isShort = files + signal + missingFiles(folder) > 0;
  return Date.now() - folder.changedAt >= (isShort ? 1000 * settleSeconds : LULL_MS);
}

async function follow(watch: Watch, settleSeconds: number): Promise<keyof typeof ENDINGS> {
  const { folder, live, queue } = watch;
  let [shown, shownAt, lookedAt] = ['', 0, 0];
  // Signal comes first, so that a file of records meets all its partners at once.
  const rank = (file: RunFile): number =>
    file.isSignal && !live.standsAlone(file) ? 0 : file.time;
  function look(isThorough: boolean): void {
    const files = folder.look(isThorough).map((file) => ({ file, rank: rank(file) }));
    for (const { file } of files.sort((a, b) => a.rank - b.rank)) queue.push(file);
    lookedAt = Date.now();
  }

  while (!watch.isInterrupted) {
    if (Date.now() - lookedAt >= POLL_MS) look(false);
    if (queue[0]) {
      await live.take(queue[0]);
      queue.shift();
      const { goals } = watch.status();
      if (goals.length > 0 && goals.every(({ isMet }) => isMet)) return 'until';
    } else if (isComplete(watch, settleSeconds)) {
      look(true);
      if (queue.length === 0 && isComplete(watch, settleSeconds)) return 'summary';
    } else {
      await sleep(POLL_MS);
    }
    if (Date.now() - shownAt < LINES_EVERY_MS) continue;
    const lines = describeStatus(watch.status()).join('\n');
    if (lines !== shown) say(`${new Date().toTimeString().slice(0, 8)} ${lines}`);
    [shown, shownAt] = [lines, Date.now()];
  }
  return 'interrupt';
}

/** A sample that has no read yet would cost the others their results. */
function samplesSoFar(samples: Sample[], figures: Figures): Sample[] {
  const begun = samples.filter((sample) => figures.hasReads(sample));
  if (begun.length === 0) {
    throw new InputError('No read has been called yet, so there are no results to write.');
  }
  for (const { name } of samples.filter((sample) => !begun.includes(sample))) {
    log.warn(`${name} has no read yet, and is left out of the results.`);
  }
  return begun;
}

export async function watchRun(given: WatchOptions): Promise<void> {
  const options = pickOptions(runOptions, given);
  const root = resolve(given.runFolder);
  const goals = parseGoals(given.until);
  const samples = await watchedSamples(root, options);
  await checkRun(samples, options);
  const followed = samples.filter(({ tables }) => !tables);
  const figures = new Figures(
    followed,
    goals,
    options.control,
    await readContigs(options.annotation),
  );
  const threads = options.threads ?? availableParallelism();
  const workspace = new Workspace(resolve(options.outdir));
  const caller = new PartCaller(options, workspace, threads);
  const notices: string[] = [];
  function warn(message: string): void {
    if (notices.push(message) > MOST_NOTICES) notices.shift();
    say(`Warning: ${message}`);
  }
  const journal = join(workspace.folder, 'watch-parts.tsv');
  const live = new LiveRun(followed, { caller, figures, journal, warn });
  const folder = new RunFolder([root, ...pathsOf(samples)]);
  const needsRecords = followed.some(({ runs }) => runs.some(({ reads }) => reads));
  let state = 'Following the run.';
  const status = (): Status => ({
    folder: root,
    state,
    files: { taken: live.taken.size, ...live.parts },
    waiting: {
      files: folder.unfinished.size + watch.queue.length,
      ...(needsRecords ? live.pairing.lacking : { signal: 0, record: 0 }),
    },
    ...figures.status(),
    notices,
  });
  const watch: Watch = { folder, live, queue: [], status, isInterrupted: false };

  const server = await serveStatus(given.port, status).catch(async (error: unknown) => {
    await caller.close();
    throw error;
  });
  try {
    process.once('SIGINT', () => {
      watch.isInterrupted = true;
      say('Finishing. Press Ctrl-C again to leave at once; the same command will resume.');
    });
    process.stdout.write(`${urlOf(server)}\n`);
    say(`Following ${root}. Open that address in a browser. Ctrl-C ends and writes the results.`);
    // The stages' warnings about one part, such as of reads without signal, say nothing of the run.
    redirectLog(() => undefined);
    const ending = await follow(watch, given.settle).finally(() => caller.close());
    redirectLog(say);
    state = `${ENDINGS[ending]} The results are written to ${options.outdir}.`;
    for (const line of [...describeStatus(status()), state]) log.info(line);
    if (ending === 'summary' && missingFiles(folder) > 0) {
      log.warn(`${counted(missingFiles(folder), 'file')} of the final summary never came whole.`);
    }

    const target = resolve(options.outdir, FROZEN_FOLDER);
    const final =
      ending === 'summary'
        ? samples
        : freeze(samplesSoFar(samples, figures), [...live.taken], target);
    const ids = new Map(
      [...folder.closed].map(([path, { file }]) => [realpathSync(path), file.id]),
    );
    const work = { recalled: 0, called: 0 };
    const watched: Watched = {
      earlierOf(sample, paths) {
        const signal = paths.map((path) => ids.get(realpathSync(path)) ?? '');
        return { signal, chunks: [...new Set(signal.flatMap((id) => live.chunksOf(sample, id)))] };
      },
      note: (ofChunk) => addTally(work, ofChunk),
    };
    await withPool(threads, (pool) => runExperiment(options, pool, final, { workspace, watched }));
    const { recalled, called } = work;
    log.info(`Kept the calls of ${counted(recalled, 'read')}, and called ${grouped(called)} more.`);
  } finally {
    server.close();
    server.closeAllConnections();
  }
}
