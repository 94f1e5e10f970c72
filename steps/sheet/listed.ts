// Lists for Nextflow's head job the URLs that our own programs will read.
import { badFile } from '../lib/errors.ts';
import { listRemoteSignal } from '../lib/formats/signal/remote.ts';
import { listRemoteReads } from '../lib/inputs/reads/remote.ts';
import { log } from '../lib/log.ts';
import { DenialError, OutageError } from '../lib/remote/exchange.ts';
import { listAll, type Listing } from '../lib/remote/listing.ts';
import { isPrivate, isWebUrl } from '../lib/remote/location.ts';
import type { Plan } from './plan.ts';

function entriesOf(location: string, { files, others }: Listing): Plan['listed'][string] {
  const inPlace = true;
  return [
    ...files.map(({ location: path, size, version }) => ({
      path,
      bytes: size,
      stamp: version,
      inPlace,
    })),
    ...others.map((name) => ({
      path: `${location}/${name}`,
      bytes: 0,
      stamp: '',
      inPlace,
      hidden: true,
    })),
  ];
}

/** The head job may have what tasks lack: a way to the internet, or keys in its configuration. */
async function listUnlessOutOfReach(location: string): Promise<Listing | undefined> {
  try {
    return await listRemoteSignal(location);
  } catch (error) {
    const lacksKeys = error instanceof DenialError && !isWebUrl(location);
    if (isPrivate(location) || !(lacksKeys || error instanceof OutageError)) throw error;
    log.warn(
      `${error.message} Tasks cannot read it in place, so Nextflow will try to stage it, which ` +
        'copies a file once for each chunk.',
    );
    return undefined;
  }
}

/** Nextflow would write a signed URL into its log, and so is never asked to stage one. */
function refusePrivateStaging({ samples }: Plan): void {
  const staged = samples.flatMap(({ runs, tables }) => [
    ...runs.flatMap(({ basecall, signal }) => (basecall ? signal : [])),
    ...tables,
  ]);
  const refused = staged.find(isPrivate);
  if (!refused) return;
  const cause =
    'in Nextflow, finished tables and signal to be basecalled cannot have a query or a login';
  throw badFile(refused, cause, 'Download it first.');
}

export async function listUrls(plan: Plan): Promise<Plan['listed']> {
  refusePrivateStaging(plan);
  const ofKind = (wanted: string): string[] =>
    plan.locations.flatMap(({ kind, at }) => (kind === wanted ? at : []));
  const listings = [
    ...(await listAll(ofKind('signal'), listUnlessOutOfReach)),
    ...(await listAll(ofKind('reads').filter(isPrivate), listRemoteReads)),
  ];
  return Object.fromEntries(
    listings.flatMap(([at, listing]) => (listing ? [[at, entriesOf(at, listing)]] : [])),
  );
}
