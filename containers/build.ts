// `npm run containers`: builds one image a stage, with Docker or Podman.
import { spawnSync } from 'node:child_process';
import {
  chmodSync,
  cpSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  statSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { checksumOfSources } from '../scripts/launch/sources.mjs';
import { InputError } from '../steps/lib/errors.ts';
import { readJson, writeJson } from '../steps/lib/files/json.ts';
import { log } from '../steps/lib/log.ts';
import { declareOptions, type OptionValues } from '../steps/lib/options/declare.ts';
import { packageFile, VERSION } from '../steps/lib/package.ts';
import { defineProgram, main } from '../steps/lib/options/program.ts';
import { CUDA_IMAGE, filesOf, STAGE_IMAGES, type Image } from './images.ts';

const ENGINES = ['docker', 'podman'] as const;

const options = declareOptions({
  engine: { type: 'string', choices: ENGINES, description: 'By default the first that works' },
  registry: { type: 'string', default: 'localhost', description: "Start of the images' names" },
  tag: { type: 'string', default: VERSION, description: 'Their tag' },
  base: { type: 'string', description: 'A Debian image with Node, in place of the official one' },
  network: { type: 'string', description: "The engine's network while building, such as host" },
  push: { type: 'path', description: 'Push the images, and write their digests to this file' },
  cuda: { type: 'boolean', description: 'Also build foxtail-classify-cuda, for the gpu profile' },
});
const SOURCES = checksumOfSources(packageFile('.'));

type Build = OptionValues<typeof options> & { engine: string };

function findEngine(candidates: readonly (typeof ENGINES)[number][]): Build['engine'] {
  const engine = candidates.find((name) => spawnSync(name, ['info']).status === 0);
  if (engine) return engine;
  throw new InputError(`No working ${candidates.join(' or ')} was found. Install or start one.`);
}

function runEngine({ engine }: Build, args: string[]): string {
  const { status, stdout, stderr } = spawnSync(engine, args, {
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (status !== 0) throw new Error(`${engine} ${args.join(' ')} failed:\n${stdout}${stderr}`);
  return stdout.trim();
}

/** An image's user is not known, so everything is opened to all, whatever the builder's umask. */
function copyReadable(files: string[], folder: string): void {
  for (const file of files)
    cpSync(packageFile(file), join(folder, file), { recursive: true, dereference: true });
  for (const name of ['.', ...readdirSync(folder, { recursive: true, encoding: 'utf8' })]) {
    const path = join(folder, name);
    chmodSync(path, statSync(path).mode & 0o100 ? 0o755 : 0o644);
  }
}

function buildImage(
  build: Build,
  { name, target }: Omit<Image, 'stage'>,
  files: string[],
  extra: string[] = [],
): string {
  const tag = `${build.registry}/foxtail-${name}:${build.tag}`;
  const context = mkdtempSync(join(tmpdir(), 'foxtail-image-'));
  try {
    if (files.length > 0) copyReadable(files, join(context, 'foxtail'));
    runEngine(build, [
      ...['build', '--file', packageFile('containers/Containerfile')],
      ...['--target', target, '--tag', tag, ...extra],
      // For the launch to know them by. Podman's cache would keep an earlier label.
      ...(build.registry === 'localhost' ? ['--tag', `localhost/foxtail-${name}:${SOURCES}`] : []),
      ...(build.base ? ['--build-arg', `NODE_IMAGE=${build.base}`] : []),
      ...(build.network ? ['--network', build.network] : []),
      context,
    ]);
  } finally {
    rmSync(context, { recursive: true, force: true });
  }
  log.info(`Built ${tag}`);
  return tag;
}

/** Gives the image's name by digest, which unlike its tag can never stand for other programs. */
function push(build: Build, image: string): string {
  const folder = mkdtempSync(join(tmpdir(), 'foxtail-digest-'));
  const file = join(folder, 'digest');
  try {
    const isPodman = build.engine === 'podman';
    const printed = runEngine(build, ['push', ...(isPodman ? ['--digestfile', file] : []), image]);
    const digest = (isPodman ? readFileSync(file, 'utf8') : printed).match(/sha256:[0-9a-f]{64}/g);
    if (!digest) throw new Error(`${build.engine} did not tell the digest of ${image}.`);
    log.info(`Pushed ${image}`);
    return `${image.slice(0, image.lastIndexOf(':'))}@${digest.at(-1)}`;
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function buildAll(build: Build): string[] {
  const base = buildImage(build, { name: 'base', target: 'base' }, []);
  const architecture = runEngine(build, [
    'image',
    'inspect',
    '--format',
    '{{.Architecture}}',
    base,
  ]).replace('amd64', 'x64');
  const images = STAGE_IMAGES.map((image) =>
    buildImage(build, image, filesOf(image.stage, architecture)),
  );
  if (!build.cuda) return images;
  if (architecture !== 'x64') throw new InputError('ONNX Runtime has CUDA on x86-64 alone.');
  const { version } = readJson<{ version: string }>(
    packageFile('node_modules/onnxruntime-node/package.json'),
  );
  const files = [...filesOf(CUDA_IMAGE.stage, architecture), 'containers/check-libraries.sh'];
  return [
    ...images,
    buildImage(build, CUDA_IMAGE, files, ['--build-arg', `ONNX_VERSION=${version}`]),
  ];
}

await main(
  defineProgram({
    name: 'npm run containers --',
    summary: "Build every stage's image",
    options,
    run: (given) => {
      const build = { ...given, engine: findEngine(given.engine ? [given.engine] : ENGINES) };
      const images = buildAll(build);
      if (!build.push) return;
      writeJson(build.push, Object.fromEntries(images.map((image) => [image, push(build, image)])));
    },
  }),
);
