import { readdirSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { join } from 'node:path';
import { confinedTo, FileServer } from '../support/file-server.ts';

export const PAGE = 2;
export const queryOf = (request: IncomingMessage) =>
  new URL(request.url!, 'http://127.0.0.1').searchParams;

/** A folder as the bucket "runs", in the protocols of both stores. `admits` may refuse a request. */
export async function serveBucket(
  bucket: string,
  admits: (request: IncomingMessage) => boolean = () => true,
) {
  const names = readdirSync(bucket, { recursive: true, encoding: 'utf8' }).filter((name) =>
    /\.(bam|pod5|fast5)$/.test(name),
  );
  const server = await FileServer.start(
    Object.fromEntries(names.map((name) => [name, join(bucket, name)])),
  );
  server.habits.intercept = (request, reply) => {
    const [, google, key] =
      /^(?:(\/storage\/v1\/b\/runs\/o)|\/runs)\/?([^?]*)/.exec(request.url!) ?? [];
    if (key === undefined) return reply.writeHead(404).end();
    if (!admits(request)) return reply.writeHead(403).end();
    if (key) return server.send(decodeURIComponent(key), request, reply) ?? true;
    const query = queryOf(request);
    const all = server.files.filter(({ name }) => name.startsWith(query.get('prefix')!));
    const first = Number(query.get(google ? 'pageToken' : 'continuation-token'));
    const next = first + PAGE < all.length ? String(first + PAGE) : undefined;
    const page = all.slice(first, first + PAGE);
    const items = page.map(({ name, bytes, version }) => ({
      name,
      size: `${bytes.length}`,
      generation: version,
    }));
    if (google) return reply.end(JSON.stringify({ items, nextPageToken: next }));
    const contents = items.map(({ name, size, generation }) => {
      const encoded = encodeURIComponent(name).replaceAll('%20', '+');
      return `<Contents><Key>${encoded}</Key><Size>${size}</Size><ETag>&quot;${generation}&quot;</ETag></Contents>`;
    });
    const token = next ? `<NextContinuationToken>${next}</NextContinuationToken>` : '';
    return reply.end(
      `<ListBucketResult><EncodingType>url</EncodingType>${token}${contents.join('')}</ListBucketResult>`,
    );
  };
  return { server, env: confinedTo(server.url) };
}
