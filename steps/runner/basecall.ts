// Gives reads to the runs that have none, with the user's own Dorado.
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, mkdirSync, openSync, rmSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { badFile, InputError } from '../lib/errors.ts';
import { isRemote, type Sample } from '../lib/exchange/sheet.ts';
import { findFiles } from '../lib/files/find.ts';
import { log } from '../lib/log.ts';
import { doradoFlags } from '../lib/options/basecall.ts';
import type { RunContext } from './context.ts';
import { fingerprint } from './workspace.ts';

const CALLS_FILE = 'calls.bam';

/** For the record of the run; empty unless signal was basecalled. */
export const basecallerVersions: { dorado?: string } = {};

function versionOf(dorado: string): string {
  const { error, status, stdout, stderr } = spawnSync(dorado, ['--version'], { encoding: 'utf8' });
  if (!error && status === 0) return (stderr + stdout).trim().split('\n').at(-1)!;
  throw new InputError(
    `--basecall needs Dorado, and \`${dorado} --version\` failed. Name yours with --dorado.`,
  );
}

async function basecall(signal: string, model: string, context: RunContext): Promise<string> {
  const { dorado = 'dorado' } = context.options;
  const files = isRemote(signal) ? [] : findFiles([signal], /\.pod5$/i);
  if (files.length === 0) {
    throw badFile(signal, 'there is no local POD5 file here', 'Dorado can basecall no other.');
  }
  basecallerVersions.dorado ??= versionOf(dorado);
  const flags = doradoFlags(context.options);
  const modelFiles = model.includes('/') || existsSync(model) ? findFiles([model], /./) : [];
  const inputs = [[...files, ...modelFiles].map(fingerprint), basecallerVersions, model, flags];
  const { folder } = await context.workspace.step('basecall', inputs, async (own) => {
    log.info(`Basecalling ${signal} with Dorado ${basecallerVersions.dorado}.`);
    // Links, so that Dorado takes the very files that the other stages find.
    const links = join(own, 'pod5');
    mkdirSync(links);
    for (const [index, path] of files.entries()) symlinkSync(path, join(links, `${index}.pod5`));
    const calls = openSync(join(own, CALLS_FILE), 'w');
    const child = spawn(dorado, ['basecaller', model, links, ...flags], {
      stdio: ['ignore', calls, 'inherit'],
    });
    const [status] = (await once(child, 'close')) as [number | null];
    closeSync(calls);
    rmSync(links, { recursive: true });
    if (status !== 0) throw badFile(signal, 'Dorado failed', 'Its own messages are above.');
  });
  return join(folder, CALLS_FILE);
}

/** One run at a time, as Dorado takes every GPU. Samples that share a barcoded run share its reads. */
export async function basecallSamples(samples: Sample[], context: RunContext): Promise<Sample[]> {
  const model = context.options.basecall;
  if (model === undefined) return samples;
  const called = structuredClone(samples);
  for (const run of called.flatMap(({ runs }) => runs)) {
    run.reads ??= await basecall(run.signal, model, context);
  }
  return called;
}
