// Where multi-read and single-read fast5 files keep the parts of a read.
import type { Hdf5Store } from './store.ts';

const READ_PREFIX = 'read_';

export interface ReadPlace {
  id: string;
  /** The group that holds Analyses. */
  home: string;
  /** The group that holds Signal. */
  raw: string;
  /** The group that holds channel_id, context_tags and tracking_id. */
  keys: string;
}

/** Undefined if this HDF5 file is no fast5 with raw signal. */
export function listReads(store: Hdf5Store): ReadPlace[] | undefined {
  const names = store.list('');
  if (names.includes('UniqueGlobalKey')) {
    if (!store.has('', 'Raw', 'Reads')) return undefined;
    return store.list('/Raw/Reads').map((name) => ({
      id: store.attributes('/Raw/Reads', name).text('read_id') ?? '',
      home: '',
      raw: `/Raw/Reads/${name}`,
      keys: '/UniqueGlobalKey',
    }));
  }
  const groups = names.filter((name) => name.startsWith(READ_PREFIX));
  if (groups.length === 0 && names.length > 0) return undefined;
  return groups.map((name) => {
    const home = `/${name}`;
    return { id: name.slice(READ_PREFIX.length), home, raw: `${home}/Raw`, keys: home };
  });
}
