// The WebAssembly kernels of assembly/. Each thread has one instance, with a small, fixed memory.
import { kernelBytes } from './binary.ts';

/** WebAssembly gives 0 or 1 for a truth value. */
interface Functions {
  openBlock(length: number, size: number): number;
  unpackRow(count: number, end: number): number;
  prepareTail(length: number, points: number, lowShare: number, highShare: number): void;
  countCommonest(points: number, wanted: number): number;
  detectPseudomoves(points: number, baseline: number, thresholdSquared: number): void;
  toPoints(count: number, size: number, offset: number, scale: number): void;
  roughMedian(start: number, end: number): number;
  removeDrift(count: number, level: number, reach: number, block: number): void;
  noiseOf(start: number, end: number): number;
  quietSpans(
    count: number,
    perLimit: number,
    leastScore: number,
    mostBelow: number,
    shortest: number,
  ): number;
  evidenceOf(start: number, end: number, noise: number): number;
}

/** The functions, and the regions of assembly/layout.ts through which they take and give data. */
export interface Kernels {
  run: Functions;
  frame: Uint8Array;
  samples: Int16Array;
  rawTail: Int16Array;
  tail: Int16Array;
  commonest: Int16Array;
  filtered: Int32Array;
  moves: Int8Array;
  points: Float64Array;
  spans: Int32Array;
  /** Stands for a missing value in `filtered`. */
  missing: number;
}

function instantiate(): Kernels {
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(kernelBytes()));
  const { buffer } = exports.memory as WebAssembly.Memory;
  const constant = (name: string): number => (exports[name] as WebAssembly.Global).value;
  return {
    run: { ...exports } as unknown as Functions,
    frame: new Uint8Array(buffer, constant('FRAME'), constant('MAX_BLOCK')),
    samples: new Int16Array(buffer, constant('SAMPLES')),
    rawTail: new Int16Array(buffer, constant('RAW_TAIL'), constant('MAX_TAIL')),
    tail: new Int16Array(buffer, constant('TAIL')),
    commonest: new Int16Array(buffer, constant('COMMONEST')),
    filtered: new Int32Array(buffer, constant('FILTERED')),
    moves: new Int8Array(buffer, constant('MOVES')),
    points: new Float64Array(buffer, constant('POINTS')),
    spans: new Int32Array(buffer, constant('RUNS')),
    missing: constant('MISSING'),
  };
}

let instance: Kernels | undefined;

export function kernels(): Kernels {
  return (instance ??= instantiate());
}
