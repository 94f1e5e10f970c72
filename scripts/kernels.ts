// Compiles steps/lib/kernels/assembly to WebAssembly, unless these very sources were compiled before.
import type { Plugin } from 'esbuild';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { writeFileAtomic } from '../steps/lib/files/atomic.ts';

const SOURCES = 'steps/lib/kernels/assembly';
const SHARED_SOURCE = 'steps/lib/pore/thresholds.ts';
const CACHE = '.cache/kernels';
/** Of 64 KiB. With a stated maximum, little address space is reserved under `ulimit -v`. */
const PAGES = '64';
const FLAGS = [
  ...['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='],
  ...['--initialMemory', PAGES, '--maximumMemory', PAGES],
];

async function compile(): Promise<Uint8Array> {
  const { main } = await import('assemblyscript/asc');
  let binary = new Uint8Array(0);
  const { error, stderr } = await main([`${SOURCES}/index.ts`, '--outFile', 'out.wasm', ...FLAGS], {
    writeFile: (_name, contents) => void (binary = Uint8Array.from(contents as Uint8Array)),
  });
  if (error) throw new Error(`The kernels do not compile.\n${stderr.toString()}`);
  return binary;
}

/** Writes dist/kernels.wasm for the sources, and gives the plugin that puts it into the bundles. */
export async function buildKernels(): Promise<Plugin> {
  const hash = createHash('sha256').update(FLAGS.join());
  const sources = readdirSync(SOURCES).map((name) => `${SOURCES}/${name}`);
  for (const path of [
    ...sources.sort(),
    SHARED_SOURCE,
    'node_modules/assemblyscript/package.json',
  ]) {
    hash.update(readFileSync(path));
  }
  const cached = `${CACHE}/${hash.digest('hex').slice(0, 20)}.wasm`;
  mkdirSync(CACHE, { recursive: true });
  if (!existsSync(cached)) writeFileAtomic(cached, await compile());
  const binary = readFileSync(cached);
  writeFileAtomic('dist/kernels.wasm', binary);

  const contents = `export const kernelBytes = () => Buffer.from('${binary.toString('base64')}', 'base64');`;
  return {
    name: 'inline-kernels',
    setup: (build) => build.onLoad({ filter: /lib.kernels.binary\.ts$/ }, () => ({ contents })),
  };
}
