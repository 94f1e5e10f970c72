// URLs of input files. Only a URL's public form travels through a run, so that no log or result
// can hold a password or a signature; the full form is looked up as a request is sent.
import { createHash } from 'node:crypto';
import { basename } from 'node:path';

const WEB = /^https?:\/\//i;
const LOGIN = /^([a-z][a-z0-9+.-]+:\/\/)[^/?#]*@/i;
/** What Amazon, Google and Azure add to sign a URL. It changes while the file stays the same. */
const SIGNING_PARAMETER =
  /^(x-(amz|goog)-[\w-]+|x-id|AWSAccessKeyId|GoogleAccessId|Signature|Expires|Policy|Key-Pair-Id|(access_)?token|sig|s[eiprstv]|spr|sip|srt|sdd|sk\w+)=/i;

/** Public form to full form. A worker thread gets them with its tasks. */
const access = new Map<string, string>();

export function isWebUrl(location: string): boolean {
  return WEB.test(location);
}

/** A URL that foxtail can read by itself. */
export function isFetchable(location: string): boolean {
  return /^(s3|gs|https?):\/\//i.test(location);
}

/** Without login and query. A query may be all that tells two files apart, so its hash stays. */
export function publicLocation(location: string): string {
  if (!isFetchable(location)) return location;
  const plain = location.replace(LOGIN, '$1');
  const [, path, query] = /^([^?#]*)\?([^#]*)/.exec(plain) ?? [];
  if (!isWebUrl(location) || path === undefined) return plain;
  const lasting = query!.split('&').filter((part) => part && !SIGNING_PARAMETER.test(part));
  if (lasting.length === 0) return path;
  return `${path}#${createHash('sha256').update(lasting.join('&')).digest('hex').slice(0, 8)}`;
}

/** Gives the public form of what the user wrote, and keeps the full one for requests. */
export function admitLocation(location: string): string {
  const shown = publicLocation(location);
  if (shown !== location) access.set(shown, location);
  return shown;
}

export function fullLocation(location: string): string {
  return access.get(location) ?? location;
}

export function isPrivate(location: string): boolean {
  return access.has(location);
}

/** The admitted URLs that hold more than their public form. */
export function privateLocations(): string[] {
  return [...access.values()];
}

/** For text that quotes what the user typed. */
export function hideSecrets(text: string): string {
  return text.replace(/\b(s3|gs|https?):\/\/[^\s"']+/gi, (url) => {
    const isSigned = url.split(/[?&]/).some((part) => SIGNING_PARAMETER.test(part));
    return isSigned || LOGIN.test(url) ? publicLocation(url) : url;
  });
}

/** The name that a copy of the file would have. */
export function fileNameOf(location: string): string {
  if (!isWebUrl(location)) return basename(location);
  const name = basename(location.replace(/[?#].*/, ''));
  try {
    return basename(decodeURIComponent(name));
  } catch {
    return name;
  }
}
