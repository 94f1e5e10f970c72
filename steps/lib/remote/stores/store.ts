// What differs between a web server, S3 and Google Cloud Storage.

export interface StoreRequest {
  method?: 'GET' | 'HEAD';
  headers: Record<string, string>;
  signal: AbortSignal;
}

export interface StoredFile {
  location: string;
  size: number;
  /** Changes when the file does; empty if the server gives no such mark. */
  version: string;
}

export interface Page {
  files: StoredFile[];
  next?: string;
}

export interface Store {
  get(location: string, request: StoreRequest): Promise<Response>;
  /** What to do when access is denied. */
  remedy(location: string): string;
  /** A web server has no folders. */
  folders?: {
    list(folder: string, page: string | undefined, request: StoreRequest): Promise<Response>;
    parse(folder: string, text: string): Page;
  };
}

/** A vendor's bundle is handed the program's own fetch, so as not to hold a second one. */
export type Fetch = (url: string | URL, request?: RequestInit) => Promise<Response>;
export type OpenStore = (fetch: Fetch) => Store | Promise<Store>;

/** Not `new URL`: a key is plain text, in which ? # and % mean themselves. */
export function splitLocation(location: string): { root: string; bucket: string; key: string } {
  const [, scheme, bucket, key] = /^(\w+:\/\/)([^/]*)\/?(.*)$/s.exec(location)!;
  return { root: `${scheme}${bucket}/`, bucket: bucket!, key: key! };
}

/** Every character but RFC 3986's unreserved ones, as request signing demands. */
export function escapeStrictly(text: string): string {
  return encodeURIComponent(text).replace(
    /[!'()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16).toUpperCase()}`,
  );
}

export function queryText(query: Record<string, string>): string {
  const pairs = Object.entries(query).map(([name, value]) => `${name}=${escapeStrictly(value)}`);
  return pairs.length > 0 ? `?${pairs.join('&')}` : '';
}
