// S3's REST protocol, with the AWS SDK's credential chain and signer. A bundle of its own.
import { defaultProvider } from '@aws-sdk/credential-provider-node';
import { Hash } from '@smithy/hash-node';
import { getProfileName, loadSharedConfigFiles } from '@smithy/shared-ini-file-loader';
import { SignatureV4 } from '@smithy/signature-v4';
import { XMLParser } from 'fast-xml-parser';
import { Readable } from 'node:stream';
import { Login } from './login.ts';
import {
  escapeStrictly,
  queryText,
  splitLocation,
  type Fetch,
  type OpenStore,
  type Page,
  type StoreRequest,
} from './store.ts';

type Query = Record<string, string>;

interface SdkRequest {
  protocol: string;
  hostname: string;
  port?: number;
  path: string;
  query: Query;
  method: string;
  headers: Record<string, string>;
  body?: string;
}

interface Listing {
  EncodingType?: string;
  NextContinuationToken?: string;
  Contents?: { Key: string; Size: string; ETag?: string }[];
}

const ADVICE = 'Set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY, or AWS_PROFILE.';
const LOGIN_TIMEOUT_MS = 60_000;

/** The SDK's own handler would ask for a role or a single sign-on without the proxy. */
function handlerOver(fetch: Fetch): Record<string, unknown> {
  async function handle(request: SdkRequest): Promise<unknown> {
    const { protocol, hostname, port, path, query, method, headers, body } = request;
    const url = `${protocol}//${hostname}${port ? `:${port}` : ''}${path}${queryText(query)}`;
    const signal = AbortSignal.timeout(LOGIN_TIMEOUT_MS);
    const reply = await fetch(url, { method, headers, body, signal });
    const stream = Readable.from([Buffer.from(await reply.arrayBuffer())]);
    const response = { statusCode: reply.status, headers: {} as Query, body: stream };
    reply.headers.forEach((value, name) => (response.headers[name] = value));
    return { response };
  }
  return { handle };
}

async function readSettings(): Promise<{ region: string; endpoint?: string }> {
  const { env } = process;
  const { configFile } = await loadSharedConfigFiles();
  const profile = configFile[getProfileName({})];
  const ofService = configFile[`services.${profile?.services}`]?.['s3.endpoint_url'];
  return {
    region: env.AWS_REGION || env.AWS_DEFAULT_REGION || profile?.region || 'us-east-1',
    endpoint: env.AWS_ENDPOINT_URL_S3 || env.AWS_ENDPOINT_URL || ofService || profile?.endpoint_url,
  };
}

/** Amazon's certificate does not cover a bucket with a dot, and other stores may lack the DNS. */
function bucketUrl(bucket: string, region: string, endpoint: string | undefined): string {
  if (endpoint) return `${endpoint.replace(/\/+$/, '')}/${bucket}`;
  const host = `s3.${region}.amazonaws.com${region.startsWith('cn-') ? '.cn' : ''}`;
  return /^[a-z0-9-]+$/.test(bucket) ? `https://${bucket}.${host}` : `https://${host}/${bucket}`;
}

function parseListing(folder: string, text: string): Page {
  const parser = new XMLParser({ parseTagValue: false, isArray: (name) => name === 'Contents' });
  const listing = (parser.parse(text) as { ListBucketResult?: Listing }).ListBucketResult;
  if (!listing) throw new Error('the answer is no list of objects');
  const decode = (key: string): string =>
    listing.EncodingType === 'url' ? decodeURIComponent(key.replaceAll('+', ' ')) : key;
  const files = (listing.Contents ?? []).map(({ Key, Size, ETag = '' }) => ({
    location: splitLocation(folder).root + decode(Key),
    size: Number(Size),
    version: ETag,
  }));
  return { files, next: listing.NextContinuationToken || undefined };
}

export const openStore: OpenStore = async (fetch) => {
  const settings = await readSettings();
  const regions = new Map<string, string>();
  const clientConfig = { requestHandler: handlerOver(fetch) };
  const findCredentials = defaultProvider({ clientConfig, maxRetries: 1 });
  const login = new Login(() => findCredentials());

  function send(
    bucket: string,
    key: string,
    query: Query,
    request: StoreRequest,
  ): Promise<Response> {
    async function attempt(
      credentials?: Awaited<ReturnType<typeof findCredentials>>,
      mayMove = true,
    ): Promise<Response> {
      const region = regions.get(bucket) ?? settings.region;
      const path = key.split('/').map(escapeStrictly).join('/');
      const url = new URL(`${bucketUrl(bucket, region, settings.endpoint)}/${path}`);
      let { headers } = request;
      if (credentials) {
        const sha256 = Hash.bind(null, 'sha256');
        const signing = { service: 's3', region, credentials, sha256, uriEscapePath: false };
        const { protocol, hostname, host, pathname } = url;
        const method = request.method ?? 'GET';
        const unsigned = { method, protocol, hostname, path: pathname, query, headers: { host } };
        headers = { ...headers, ...(await new SignatureV4(signing).sign(unsigned)).headers };
      }
      const reply = await fetch(url.href + queryText(query), { ...request, headers });
      const home = reply.headers.get('x-amz-bucket-region') ?? region;
      if (reply.ok || home === region || !mayMove || !/^[\w-]+$/.test(home)) return reply;
      await reply.body?.cancel();
      regions.set(bucket, home);
      return attempt(credentials, false);
    }
    return login.send(bucket, attempt);
  }

  return {
    get(location, request) {
      const { bucket, key } = splitLocation(location);
      return send(bucket, key, {}, request);
    },
    remedy: () => login.describe(ADVICE),
    folders: {
      list(folder, page, request) {
        const { bucket, key: prefix } = splitLocation(folder);
        const query = { 'list-type': '2', 'encoding-type': 'url', prefix };
        return send(bucket, '', page ? { ...query, 'continuation-token': page } : query, request);
      },
      parse: parseListing,
    },
  };
};
