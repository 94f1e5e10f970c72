// A plain web server, or a presigned URL.
import { unescape } from 'node:querystring';
import { badFile } from '../../errors.ts';
import { httpFetch } from '../../files/http.ts';
import { fullLocation, isPrivate } from '../location.ts';
import type { Store, StoreRequest } from './store.ts';

/** Where a location last led, so that a redirect is not followed again for every range. */
const destinations = new Map<string, string>();

/** fetch refuses a URL that holds a login, and drops this header on the way to another host. */
function sendWithLogin(location: string, request: StoreRequest): Promise<Response> {
  const full = fullLocation(location);
  if (!URL.canParse(full)) throw badFile(location, 'this is not a valid URL', 'Check it.');
  const url = new URL(full);
  const headers = { ...request.headers };
  if (url.username || url.password) {
    const login = Buffer.from(unescape(`${url.username}:${url.password}`));
    headers.authorization = `Basic ${login.toString('base64')}`;
    url.username = url.password = '';
  }
  return httpFetch(url, { ...request, headers });
}

export const webStore: Store = {
  async get(location, request) {
    const destination = destinations.get(location);
    if (destination) {
      const reply = await httpFetch(destination, request).catch(() => undefined);
      if (reply?.ok) return reply;
      // Repositories redirect to links that are good for minutes.
      destinations.delete(location);
      await reply?.body?.cancel();
    }
    const reply = await sendWithLogin(location, request);
    if (reply.status === 206 && reply.redirected) destinations.set(location, reply.url);
    return reply;
  },
  remedy: (location) =>
    !isPrivate(location)
      ? 'Give a URL that is public, signed, or holds a login.'
      : 'Check the login or the signature. A signed link may have expired: renew it and run again.',
};
