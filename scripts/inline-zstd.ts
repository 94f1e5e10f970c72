import type { Plugin } from 'esbuild';
import { readFileSync } from 'node:fs';

const READS_WASM = "readFile(resolve(__dirname, './zstd.wasm'))";

/** The zstd library reads its WebAssembly from a file beside it, and a bundle must stand alone. */
export const inlineZstd: Plugin = {
  name: 'inline-zstd',
  setup(build): void {
    build.onLoad({ filter: /zstd-wasm.dist.common.index\.node\.js$/ }, ({ path }) => {
      const source = readFileSync(path, 'utf8');
      if (!source.includes(READS_WASM)) throw new Error(`${path} no longer holds ${READS_WASM}`);
      const wasm = readFileSync(path.replace('index.node.js', 'zstd.wasm'), 'base64');
      return { contents: source.replace(READS_WASM, `Buffer.from('${wasm}', 'base64')`) };
    });
  },
};
