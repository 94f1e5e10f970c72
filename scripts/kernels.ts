// Compiles steps/lib/kernels/assembly to WebAssembly, unless these very sources were compiled before.
import type { Transform } from 'assemblyscript/asc';
import type { Plugin } from 'esbuild';
import { createHash } from 'node:crypto';
import { existsSync, mkdirSync, readdirSync, readFileSync } from 'node:fs';
import { writeFileAtomic } from '../steps/lib/files/atomic.ts';

const SOURCES = 'steps/lib/kernels/assembly';
const SHARED_SOURCE = 'steps/lib/pore/thresholds.ts';
const CACHE = '.cache/kernels';

interface Module {
  sources: string;
  output: string;
  /** The file that the bytes replace in a bundle. */
  loader: RegExp;
  /** Of 64 KiB. With a stated maximum, little address space is reserved under `ulimit -v`. */
  pages: string;
}

const MODULES: Module[] = [
  {
    sources: SOURCES,
    output: 'dist/kernels.wasm',
    loader: /lib.kernels.binary\.ts$/,
    pages: '128',
  },
  {
    sources: `${SOURCES}/profiles`,
    output: 'dist/profiles.wasm',
    loader: /lib.kernels.profile-binary\.ts$/,
    pages: '160',
  },
];

function flagsOf({ pages }: Module): string[] {
  return [
    ...['-O3', '--noAssert', '--runtime', 'stub', '--enable', 'simd', '--use', 'abort='],
    ...['--initialMemory', pages, '--maximumMemory', pages],
  ];
}

async function compile(module: Module): Promise<Uint8Array> {
  const { main } = await import('assemblyscript/asc');
  const { LoopTurner } = await import('./kernel-loops.ts');
  let binary = new Uint8Array(0);
  const args = [`${module.sources}/index.ts`, '--outFile', 'out.wasm', ...flagsOf(module)];
  const { error, stderr } = await main(args, {
    transforms: [new LoopTurner() as Transform],
    writeFile: (_name, contents) => void (binary = Uint8Array.from(contents as Uint8Array)),
  });
  if (error) throw new Error(`The kernels do not compile.\n${stderr.toString()}`);
  return binary;
}

async function buildModule(module: Module): Promise<Buffer> {
  const hash = createHash('sha256').update(flagsOf(module).join());
  const names = readdirSync(module.sources).filter((name) => name.includes('.'));
  for (const path of [
    ...names.sort().map((name) => `${module.sources}/${name}`),
    SHARED_SOURCE,
    'scripts/kernel-loops.ts',
    'node_modules/assemblyscript/package.json',
  ]) {
    hash.update(readFileSync(path));
  }
  const cached = `${CACHE}/${hash.digest('hex').slice(0, 20)}.wasm`;
  mkdirSync(CACHE, { recursive: true });
  if (!existsSync(cached)) writeFileAtomic(cached, await compile(module));
  const binary = readFileSync(cached);
  writeFileAtomic(module.output, binary);
  return binary;
}

/** Writes each module to dist/ for the sources, and gives the plugin that puts them into the bundles. */
export async function buildKernels(): Promise<Plugin> {
  const loaders = new Map<RegExp, string>();
  for (const module of MODULES) {
    const base64 = (await buildModule(module)).toString('base64');
    loaders.set(
      module.loader,
      `export const kernelBytes = () => Buffer.from('${base64}', 'base64');`,
    );
  }
  return {
    name: 'inline-kernels',
    setup: (build) =>
      loaders.forEach((contents, filter) => build.onLoad({ filter }, () => ({ contents }))),
  };
}
