// The WebAssembly kernels of assembly/. Each thread has one instance, with a small, fixed memory.
import { kernelBytes } from './binary.ts';

/** WebAssembly gives 0 or 1 for a truth value. */
interface Functions {
  openBlock(length: number): number;
  unpackRow(count: number, start: number, end: number): number;
  prepareTail(length: number, points: number, lowShare: number, highShare: number): void;
  countCommonest(points: number, wanted: number): number;
  detectPseudomoves(points: number, baseline: number, thresholdSquared: number): void;
  tidyMoves(points: number, settling: number): void;
  toPoints(count: number, size: number, offset: number, scale: number): void;
  roughMedian(start: number, end: number): number;
  removeDrift(count: number, level: number, reach: number, block: number): void;
  noiseOf(start: number, end: number): number;
  quietSpans(
    from: number,
    count: number,
    perLimit: number,
    leastScore: number,
    mostBelow: number,
    shortest: number,
  ): number;
  evidenceOf(start: number, end: number, noise: number): number;
  weighSegments(cuts: number, noise: number): void;
  linkStates(states: number): void;
  goForward(states: number, cuts: number, quietFrom: number): void;
  goBackward(states: number, cuts: number): void;
  traceBack(states: number, cuts: number): number;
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

let exported: WebAssembly.Exports | undefined;

function exportsOf(): WebAssembly.Exports {
  return (exported ??= new WebAssembly.Instance(new WebAssembly.Module(kernelBytes())).exports);
}

export function constantOf(name: string): number {
  return (exportsOf()[name] as WebAssembly.Global).value;
}

/** The memory from the named address on. */
export function regionOf<View>(
  view: new (buffer: ArrayBuffer, offset: number, length?: number) => View,
  name: string,
  length?: number,
): View {
  return new view((exportsOf().memory as WebAssembly.Memory).buffer, constantOf(name), length);
}

function findKernels(): Kernels {
  return {
    run: { ...exportsOf() } as unknown as Functions,
    frame: regionOf(Uint8Array, 'FRAME', constantOf('MAX_BLOCK')),
    samples: regionOf(Int16Array, 'SAMPLES'),
    rawTail: regionOf(Int16Array, 'RAW_TAIL', constantOf('MAX_TAIL')),
    tail: regionOf(Int16Array, 'TAIL'),
    commonest: regionOf(Int16Array, 'COMMONEST'),
    filtered: regionOf(Int32Array, 'FILTERED'),
    moves: regionOf(Int8Array, 'MOVES'),
    points: regionOf(Float64Array, 'POINTS'),
    spans: regionOf(Int32Array, 'RUNS'),
    missing: constantOf('MISSING'),
  };
}

let instance: Kernels | undefined;

export function kernels(): Kernels {
  return (instance ??= findKernels());
}
