// Starts an ONNX Runtime session: native where that is installed, WebAssembly elsewhere.
import { pathToFileURL } from 'node:url';
import type { InferenceSession, TensorConstructor } from 'onnxruntime-common';
import { InputError, messageOf } from '../errors.ts';
import { log } from '../log.ts';
import type { Device } from '../options/model.ts';
import { packageFile } from '../package.ts';

export interface Runtime {
  name: 'native' | 'wasm';
  InferenceSession: typeof InferenceSession;
  Tensor: TensorConstructor;
}

export interface Placement {
  device: Device;
  threads: number;
}

type RuntimeModule = typeof import('onnxruntime-common');

async function loadWasm(): Promise<Runtime> {
  const url = pathToFileURL(packageFile('dist/onnx-wasm/ort.wasm.min.mjs')).href;
  const { InferenceSession, Tensor, env } = (await import(url)) as RuntimeModule;
  env.wasm.numThreads = 1;
  env.logLevel = 'fatal';
  return { name: 'wasm', InferenceSession, Tensor };
}

async function loadFastest(): Promise<Runtime> {
  if (process.env.FOXTAIL_ONNX === 'wasm') return loadWasm();
  // For callers that are not one of our programs, such as the benchmark; see also program.ts.
  process.env.ORT_DISABLE_TELEMETRY = '1';
  try {
    const { InferenceSession, Tensor, env } = await import('onnxruntime-node');
    // Failures reach us as exceptions; the runtime need not print them as well.
    env.logLevel = 'fatal';
    return { name: 'native', InferenceSession, Tensor };
  } catch (error) {
    log.warn(
      `onnxruntime-node could not be loaded (${messageOf(error).split('\n')[0]}), so the model ` +
        'runs on the slower WebAssembly build. To get the native one, install foxtail again ' +
        'with ONNXRUNTIME_NODE_INSTALL=skip in the environment.',
    );
    return loadWasm();
  }
}

let loading: Promise<Runtime> | undefined;

export function loadRuntime(): Promise<Runtime> {
  return (loading ??= loadFastest());
}

export function cudaUnavailable(cause: string): InputError {
  return new InputError(
    `--device cuda: ONNX Runtime's CUDA provider is not available (${cause}). It needs an NVIDIA ` +
      'GPU with CUDA and cuDNN, and onnxruntime-node installed with its CUDA libraries (without ' +
      'ONNXRUNTIME_NODE_INSTALL=skip). Or use --device cpu.',
  );
}

export function startSession(
  runtime: Runtime,
  model: Uint8Array,
  { device, threads }: Placement,
): Promise<InferenceSession> {
  const cpuProvider = runtime.name === 'wasm' ? 'wasm' : 'cpu';
  return runtime.InferenceSession.create(model, {
    executionProviders: [device === 'cuda' ? 'cuda' : cpuProvider],
    intraOpNumThreads: threads,
    interOpNumThreads: 1,
    logSeverityLevel: 4,
  });
}
