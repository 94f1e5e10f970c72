// Google Cloud Storage's JSON protocol, with Application Default Credentials. A bundle of its own.
import { GoogleAuth } from 'google-auth-library';
import { Login } from './login.ts';
import {
  escapeStrictly,
  queryText,
  splitLocation,
  type OpenStore,
  type Page,
  type StoreRequest,
} from './store.ts';

interface Listing {
  items?: { name: string; size: string; generation?: string }[];
  nextPageToken?: string;
}

const SCOPE = 'https://www.googleapis.com/auth/devstorage.read_only';
const ADVICE =
  'Set GOOGLE_APPLICATION_CREDENTIALS, or run `gcloud auth application-default login`.';

function endpoint(): string {
  const host = process.env.STORAGE_EMULATOR_HOST?.replace(/\/+$/, '');
  if (!host) return 'https://storage.googleapis.com';
  return host.includes('://') ? host : `http://${host}`;
}

function parseListing(folder: string, text: string): Page {
  const { items = [], nextPageToken } = JSON.parse(text) as Listing;
  const files = items.map(({ name, size, generation = '' }) => ({
    location: splitLocation(folder).root + name,
    size: Number(size),
    version: generation,
  }));
  return { files, next: nextPageToken };
}

export const openStore: OpenStore = (fetch) => {
  // Reading needs no project, and the library would run gcloud to find one.
  const auth = new GoogleAuth({ scopes: [SCOPE], projectId: 'none' });
  // A service account then signs its own token, which spares each task a request.
  auth.useJWTAccessWithScope = true;
  const login = new Login(() => auth.getRequestHeaders());

  function send(bucket: string, rest: string, request: StoreRequest): Promise<Response> {
    const url = `${endpoint()}/storage/v1/b/${escapeStrictly(bucket)}/o${rest}`;
    return login.send(bucket, (credentials) => {
      const headers = { ...request.headers };
      credentials?.forEach((value, name) => (headers[name] = value));
      return fetch(url, { ...request, headers });
    });
  }

  return {
    get(location, request) {
      const { bucket, key } = splitLocation(location);
      return send(bucket, `/${escapeStrictly(key)}?alt=media`, request);
    },
    remedy: () => login.describe(ADVICE),
    folders: {
      list(folder, pageToken, request) {
        const { bucket, key: prefix } = splitLocation(folder);
        const query = { prefix, fields: 'items(name,size,generation),nextPageToken' };
        return send(bucket, queryText(pageToken ? { ...query, pageToken } : query), request);
      },
      parse: parseListing,
    },
  };
};
