import { createHash } from 'node:crypto';

/** File systems allow 255 bytes; this leaves room for what tasks add to the name. */
const MAX_LENGTH = 120;
const HASH_LENGTH = 12;
// A leading dot hides a folder, a leading dash reads as an option, and Windows drops a last dot.
const UNSAFE = /^[.-]|[^A-Za-z0-9._-]+|\.$/g;

function percentEncode(text: string): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
}

/** A sample's name as one safe path segment. Different names give different segments. */
export function folderName(name: string): string {
  const encoded = name.replace(UNSAFE, percentEncode);
  if (encoded.length <= MAX_LENGTH) return encoded;
  const hash = createHash('sha256').update(name).digest('hex').slice(0, HASH_LENGTH);
  const start = encoded.slice(0, MAX_LENGTH - HASH_LENGTH - 2).replace(/%.?$/, '');
  // "%-" stands in no encoded name.
  return `${start}%-${hash}`;
}
