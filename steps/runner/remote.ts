// Inputs at URLs. Signal is only listed; reads and tables are read whole, and so are copied.
import { badFile } from '../lib/errors.ts';
import { isRemote, type Sample } from '../lib/exchange/sheet.ts';
import { listRemoteSignal } from '../lib/formats/signal/remote.ts';
import { copyReads, listRemoteReads } from '../lib/inputs/reads/remote.ts';
import { placeOfCopy } from '../lib/remote/copy.ts';
import { listAll, type Listing } from '../lib/remote/listing.ts';
import { isFetchable } from '../lib/remote/location.ts';
import type { Workspace } from './workspace.ts';

/** The files at each URL of signal. */
export type RemoteSignal = Map<string, Listing>;

const signalOf = ({ runs }: Sample): string[] => runs.map(({ signal }) => signal);

function wholeFilesOf({ runs, tables }: Sample): string[] {
  return [...runs.flatMap(({ reads }) => reads ?? []), ...Object.values(tables ?? {})];
}

export function refuseOtherSchemes(samples: Sample[]): void {
  const locations = samples.flatMap((sample) => [...wholeFilesOf(sample), ...signalOf(sample)]);
  const other = locations.find((location) => isRemote(location) && !isFetchable(location));
  if (!other) return;
  const cause = '`foxtail run` reads local files, and s3://, gs://, https:// and http://';
  throw badFile(
    other,
    cause,
    'Copy the data here, or use the Nextflow pipeline, which stages them.',
  );
}

/** Gives the path that stands for `location`. A rerun keeps the copy while the files are the same. */
async function copyOf(location: string, listing: Listing, workspace: Workspace): Promise<string> {
  const { folder } = await workspace.step('download', [location, listing], (own) =>
    copyReads(location, listing, placeOfCopy(location, own)),
  );
  return placeOfCopy(location, folder);
}

/** The samples with local reads and tables. Every URL is tried before anything is downloaded. */
export async function reachInputs(
  samples: Sample[],
  workspace: Workspace,
): Promise<{ samples: Sample[]; remoteSignal: RemoteSignal }> {
  const remoteSignal = await listAll(samples.flatMap(signalOf), listRemoteSignal);
  const copies = new Map<string, string>();
  for (const [location, listing] of await listAll(samples.flatMap(wholeFilesOf), listRemoteReads)) {
    copies.set(location, await copyOf(location, listing, workspace));
  }
  const local = (location: string): string => copies.get(location) ?? location;
  const withCopies = samples.map(({ runs, tables, ...sample }) => ({
    ...sample,
    runs: runs.map((run) => (run.reads ? { ...run, reads: local(run.reads) } : run)),
    ...(tables && { tables: { classes: local(tables.classes), residues: local(tables.residues) } }),
  }));
  return { samples: withCopies, remoteSignal };
}
