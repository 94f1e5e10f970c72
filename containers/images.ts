// What each image holds.
import { existsSync, readdirSync } from 'node:fs';
import { packageFile } from '../steps/lib/package.ts';

export interface Image {
  /** The image is foxtail-<name>. */
  name: string;
  /** Its command is foxtail-<stage>. */
  stage: string;
  /** A target of the Containerfile. */
  target: string;
}

/** These load some of their code on demand, from a folder of their own within dist/. */
export const PROGRAMS_WITH_PARTS = [
  'foxtail',
  'library',
  'worker',
  'index',
  'split',
  'extract',
  'export',
];
export const partsFolder = (program: string): string => `parts/${program}`;

const STORES = ['dist/store-s3.mjs', 'dist/store-gs.mjs'];
const ONLINE_STAGES = ['sheet', 'model', 'fetch', 'index', 'extract', 'annotate', 'reclassify'];
const OWN_TARGETS = ['model', 'align'];

/** One image for each command in bin/. */
export const STAGE_IMAGES: Image[] = readdirSync(packageFile('bin'))
  .filter((name) => name.startsWith('foxtail-'))
  .map((name) => name.slice('foxtail-'.length))
  .map((stage) => ({ name: stage, stage, target: OWN_TARGETS.includes(stage) ? stage : 'stage' }));

export const CUDA_IMAGE: Image = {
  name: 'classify-cuda',
  stage: 'classify',
  target: 'classify-cuda',
};

function onnxRuntime(architecture: string): string[] {
  return [
    'onnxruntime-common/package.json',
    'onnxruntime-common/dist/cjs',
    'onnxruntime-node/package.json',
    'onnxruntime-node/dist',
    `onnxruntime-node/bin/napi-v6/linux/${architecture}`,
  ].map((path) => `node_modules/${path}`);
}

/** npm installs this machine's build alone; an image for another falls back on WebAssembly. */
function nativeZstd(architecture: string): string[] {
  const addon = 'node_modules/@toondepauw/node-zstd';
  const paths = [addon, `${addon}-linux-${architecture}-gnu`];
  return paths.every((path) => existsSync(packageFile(path))) ? paths : [];
}

/** The project's files that a stage needs. `architecture` is in Node's words: x64 or arm64. */
export function filesOf(stage: string, architecture: string): string[] {
  const extras: Record<string, string[]> = {
    model: ['models/builtin.onnx', 'dist/onnx-wasm'],
    sheet: STORES,
    index: STORES,
    extract: [...STORES, ...nativeZstd(architecture)],
    classify: onnxRuntime(architecture),
    report: ['dist/report-page.js'],
  };
  const bundle = stage === 'simulate' ? 'foxtail' : stage;
  return [
    'LICENSE',
    'dist/NOTICES.txt',
    `bin/foxtail-${stage}`,
    `dist/${bundle}.mjs`,
    ...(PROGRAMS_WITH_PARTS.includes(bundle) ? [`dist/${partsFolder(bundle)}`] : []),
    ...(ONLINE_STAGES.includes(stage) ? ['dist/proxy-client.mjs'] : []),
    ...(extras[stage] ?? []),
  ];
}
