// A bundle of its own, so that no program parses a megabyte that only a proxy calls for.
export { EnvHttpProxyAgent, fetch } from 'undici';
