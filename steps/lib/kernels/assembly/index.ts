// AssemblyScript, which scripts/kernels.ts compiles to WebAssembly. Nothing here allocates.
export {
  FRAME,
  MAX_BLOCK,
  SAMPLES,
  MAX_TAIL,
  RAW_TAIL,
  TAIL,
  MOVES,
  COMMONEST,
  FILTERED,
} from './layout';
export { openBlock } from './zstd';
export { unpackRow } from './vbz';
export { prepareTail, countCommonest } from './prepare';
export { detectPseudomoves, MISSING } from './detector';
export { POINTS, RUNS } from './layout';
export { toPoints, roughMedian, removeDrift, noiseOf, quietSpans, evidenceOf } from './survey';
