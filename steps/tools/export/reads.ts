// The reads behind finished results, as local files in the form in which they were analysed.
import { existsSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join, resolve } from 'node:path';
import { alignReads } from '../../align/align.ts';
import { needsAlignment } from '../../align/inputs.ts';
import { badFile, InputError } from '../../lib/errors.ts';
import { LEVELS } from '../../lib/exchange/results/level.ts';
import type { RunRecord } from '../../lib/exchange/results/run.ts';
import { isRemote, type Sample } from '../../lib/exchange/sheet.ts';
import { findReadFiles } from '../../lib/inputs/reads/folder.ts';
import { copyReads, listRemoteReads } from '../../lib/inputs/reads/remote.ts';
import { log } from '../../lib/log.ts';
import { placeOfCopy } from '../../lib/remote/copy.ts';
import { admitLocation } from '../../lib/remote/location.ts';
import { loadSamples } from '../../sheet/load.ts';
import type { ExportCommandOptions } from './options.ts';

/** The samples of the results, with the reads that --input or --reads names. */
async function relocate(samples: Sample[], options: ExportCommandOptions): Promise<Sample[]> {
  const { input, reads } = options;
  if (input && reads) throw new InputError('--input and --reads both name the reads. Keep one.');
  if (reads) {
    const location = isRemote(reads) ? admitLocation(reads) : resolve(reads);
    return samples.map((sample) => ({
      ...sample,
      runs: sample.runs.map((run) => ({ ...run, reads: location })),
    }));
  }
  if (!input) return samples;
  const listed = await loadSamples({ input, noPathCheck: true });
  return samples.map((sample) => {
    const runs = listed.find(({ name }) => name === sample.name)?.runs;
    if (runs) return { ...sample, runs };
    throw badFile(input, `it has no sample ${sample.name}`, 'Give the sheet of these results.');
  });
}

/** `scratch` is a new folder's name, for a download and an alignment. */
async function prepare(
  location: string,
  { reference }: ExportCommandOptions,
  { parameters }: RunRecord,
  scratch: string,
): Promise<string> {
  const reads = isRemote(location) ? placeOfCopy(location, scratch) : location;
  if (isRemote(location)) await copyReads(location, await listRemoteReads(location), reads);
  if (!existsSync(reads)) {
    const remedy = 'Say where the reads are now, with --input or --reads.';
    throw badFile(reads, 'no such file or folder', remedy);
  }
  if (!parameters.reference || !(await needsAlignment(await findReadFiles(reads)))) return reads;
  if (!reference) {
    log.warn(
      `${location} is exported unaligned, as it is. To align it as the run did, add ` +
        `--reference ${parameters.reference}.`,
    );
    return reads;
  }
  const output = join(scratch, 'aligned');
  await alignReads({
    reads,
    reference,
    output,
    threads: availableParallelism(),
    level: LEVELS.find((level) => level === parameters.level),
    skipBadFiles: parameters.skip_bad_files === true,
  });
  return output;
}

/** Samples that share a barcoded run share its download and its alignment. */
export async function withLocalReads(
  samples: Sample[],
  options: ExportCommandOptions,
  record: RunRecord,
  scratch: string,
): Promise<Sample[]> {
  const local = structuredClone(await relocate(samples, options));
  const prepared = new Map<string, string>();
  for (const run of local.flatMap(({ runs }) => runs)) {
    if (!run.reads) continue;
    const own = join(scratch, String(prepared.size));
    const path = prepared.get(run.reads) ?? (await prepare(run.reads, options, record, own));
    prepared.set(run.reads, path);
    run.reads = path;
  }
  return local;
}
