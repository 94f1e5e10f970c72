// Bundles every program into dist/: one for each stage, the `foxtail` command and the library.
import { build } from 'esbuild';
import { chmodSync, copyFileSync, existsSync, mkdirSync, readdirSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { bundlePrograms } from './bundles.ts';
import { inlineZstd } from './inline-zstd.ts';
import { buildKernels } from './kernels.ts';
import { writeNotices } from './notices.ts';
import { writeStamp } from './stamp.ts';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const programs: Record<string, string> = {};
for (const stage of readdirSync('steps')) {
  const main = `steps/${stage}/main.ts`;
  if (existsSync(main)) programs[stage === 'cli' ? 'foxtail' : stage] = main;
}
// Loaded only when a proxy, or a store's URL, turns up.
programs['proxy-client'] = 'steps/lib/files/proxy-client.ts';
for (const store of ['s3', 'gs'])
  programs[`store-${store}`] = `steps/lib/remote/stores/${store}.ts`;
programs.library = 'steps/index.ts';
programs.worker = 'steps/runner/worker.ts';
programs['orient-worker'] = 'steps/tools/chop/worker.ts';

const page = await build({
  entryPoints: {
    'report-page': 'steps/report/page/main.ts',
    'watch-page': 'steps/tools/watch/page/main.ts',
  },
  metafile: true,
  outdir: 'dist',
  bundle: true,
  minify: true,
  format: 'iife',
  target: 'es2022',
});

// The WebAssembly build of ONNX Runtime stands in where the native one could not be installed.
mkdirSync('dist/onnx-wasm', { recursive: true });
for (const name of [
  'ort.wasm.min.mjs',
  'ort-wasm-simd-threaded.mjs',
  'ort-wasm-simd-threaded.wasm',
]) {
  copyFileSync(`node_modules/onnxruntime-web/dist/${name}`, `dist/onnx-wasm/${name}`);
}

const bundled = await bundlePrograms(programs, {
  outdir: 'dist',
  outExtension: { '.js': '.mjs' },
  bundle: true,
  platform: 'node',
  format: 'esm',
  target: 'node20',
  // Native addons cannot be bundled. Each is optional, with a portable fallback.
  external: ['onnxruntime-node', '@toondepauw/node-zstd'],
  plugins: [inlineZstd, await buildKernels()],
  define: { __dirname: 'import.meta.dirname' },
  banner: {
    js: [
      '#!/usr/bin/env node',
      // Bundled CommonJS libraries expect this.
      "import { createRequire as __createRequire } from 'node:module';",
      'const require = __createRequire(import.meta.url);',
    ].join('\n'),
  },
});
for (const name of Object.keys(programs)) chmodSync(`dist/${name}.mjs`, 0o755);

const inputs = [...Object.keys(page.metafile.inputs), ...bundled];
writeNotices('dist/NOTICES.txt', [...inputs, 'node_modules/onnxruntime-web/']);
writeStamp();
