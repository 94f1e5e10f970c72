// zstd from the fastest source that this machine has.
import zlib from 'node:zlib';
import { InputError } from '../../errors.ts';
import { checkedContentSize } from './frame.ts';

/** Decodes one frame of at most `maxSize` bytes; throws if it is damaged. */
export type Decompress = (frame: Uint8Array, maxSize: number) => Uint8Array;
export type Compress = (bytes: Uint8Array) => Uint8Array;

type Decoder = (frame: Uint8Array, size: number) => Uint8Array;
type WasmZstd = typeof import('@bokuweb/zstd-wasm');

/** From Node 22.15 on. */
interface NodeZstd {
  zstdDecompressSync?: (frame: Uint8Array, options: zlib.ZlibOptions) => Uint8Array;
}

/** What POD5's own writer uses. */
const LEVEL = 1;
const ADDON_BYTES_A_TURN = 64 * 1024 * 1024;

let wasm: Promise<WasmZstd> | undefined;

function loadWasm(): Promise<WasmZstd> {
  wasm ??= import('@bokuweb/zstd-wasm').then(async (imported) => {
    const library = (imported as { default?: WasmZstd }).default ?? imported;
    await library.init();
    return library;
  });
  return wasm;
}

/**
 * Node frees an addon's buffers only between turns of the event loop, so a long synchronous loop
 * would keep every row that it has decoded. Past the limit, the rest of the turn is `fallback`'s.
 */
function withinTurnLimit(addon: Decoder, fallback: Decoder): Decoder {
  let heldBytes: number | undefined;
  return (frame, size) => {
    if (heldBytes === undefined) setImmediate(() => (heldBytes = undefined));
    heldBytes = (heldBytes ?? 0) + size;
    return (heldBytes > ADDON_BYTES_A_TURN ? fallback : addon)(frame, size);
  };
}

const DECODERS = {
  async node(): Promise<Decoder | undefined> {
    const { zstdDecompressSync } = zlib as NodeZstd;
    if (!zstdDecompressSync) return undefined;
    // With room to spare, the frame is decoded in one pass into one buffer.
    return (frame, size) =>
      zstdDecompressSync(frame, { chunkSize: size + 64, maxOutputLength: size + 1 });
  },
  async native(): Promise<Decoder | undefined> {
    const addon = await import('@toondepauw/node-zstd').catch(() => undefined);
    if (!addon) return undefined;
    const decoder = new addon.Decoder();
    return withinTurnLimit((frame) => decoder.decodeSync(frame as Buffer), await DECODERS.wasm());
  },
  async wasm(): Promise<Decoder> {
    const { decompress } = await loadWasm();
    return (frame) => decompress(frame);
  },
};

export type ZstdBackend = keyof typeof DECODERS;
/** In order of preference. */
export const ZSTD_BACKENDS = Object.keys(DECODERS) as ZstdBackend[];

/** Undefined if this machine lacks the backend. */
export async function loadBackend(backend: ZstdBackend): Promise<Decompress | undefined> {
  const decode = await DECODERS[backend]();
  if (!decode) return undefined;
  return (frame, maxSize) => {
    const size = checkedContentSize(frame, maxSize);
    const bytes = decode(frame, size);
    if (bytes.length !== size) throw new Error('the zstd frame does not hold the size it states');
    return bytes;
  };
}

async function chooseBackend(forced: string | undefined): Promise<Decompress> {
  for (const backend of ZSTD_BACKENDS) {
    const decompress = !forced || forced === backend ? await loadBackend(backend) : undefined;
    if (decompress) return decompress;
  }
  throw new InputError(
    `FOXTAIL_ZSTD is "${forced}", which is not available here. ` +
      `Unset it, or choose another of ${ZSTD_BACKENDS.join(', ')}.`,
  );
}

let chosen: Promise<Decompress> | undefined;

/** The best backend, or the one that FOXTAIL_ZSTD names. */
export function loadDecompressor(): Promise<Decompress> {
  chosen ??= chooseBackend(process.env.FOXTAIL_ZSTD);
  return chosen;
}

/** Always WebAssembly, so that the same samples give the same bytes on every machine. */
export async function loadCompressor(): Promise<Compress> {
  const { compress } = await loadWasm();
  return (bytes) => compress(bytes, LEVEL);
}
