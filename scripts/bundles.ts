// Bundles the programs. The larger ones keep what they load on demand in dist/parts/NAME/, as Node
// would else compile all of it, HDF5's 6 MB included, in every run and on every thread.
import { build, type BuildOptions } from 'esbuild';
import { rmSync } from 'node:fs';
import { partsFolder, PROGRAMS_WITH_PARTS } from '../containers/images.ts';

/** Gives the files that went in. `programs` are the entry points by name. */
export async function bundlePrograms(
  programs: Record<string, string>,
  options: BuildOptions,
): Promise<string[]> {
  const shared = { ...options, alias: { 'string-width': './scripts/string-width.ts' } };
  const whole = Object.entries(programs).filter(([name]) => !PROGRAMS_WITH_PARTS.includes(name));
  rmSync('dist/parts', { recursive: true, force: true });
  const results = await Promise.all([
    build({ ...shared, metafile: true, entryPoints: Object.fromEntries(whole) }),
    ...PROGRAMS_WITH_PARTS.map((name) =>
      build({
        ...shared,
        metafile: true,
        entryPoints: { [name]: programs[name]! },
        splitting: true,
        // A program names its parts by their hashes, so its own checksum stands for them too.
        chunkNames: `${partsFolder(name)}/[name]-[hash]`,
      }),
    ),
  ]);
  return results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
}
