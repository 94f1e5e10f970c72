import { httpFetch } from '../../files/http.ts';
import { importBundle } from '../../package.ts';
import { isWebUrl } from '../location.ts';
import type { OpenStore, Store } from './store.ts';
import { webStore } from './web.ts';

const opened = new Map<string, Promise<Store>>();

/** A vendor's code is loaded only when one of its URLs turns up. */
export async function storeOf(location: string): Promise<Store> {
  if (isWebUrl(location)) return webStore;
  const scheme = location.slice(0, location.indexOf(':')).toLowerCase();
  if (!opened.has(scheme)) {
    const loading = importBundle<{ openStore: OpenStore }>(`store-${scheme}`);
    opened.set(
      scheme,
      loading.then(({ openStore }) => openStore(httpFetch)),
    );
  }
  return opened.get(scheme)!;
}
