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
export { detectPseudomoves, tidyMoves, MISSING } from './detector';
export { POINTS, RUNS } from './layout';
export { toPoints, roughMedian, removeDrift, noiseOf, quietSpans, evidenceOf } from './survey';
export { MAX_STATES, MAX_STEPS, MAX_CUTS, MAX_SEGMENTS, MAX_CELLS } from './lattice-layout';
export { LEVEL, VARIANCE, SKIP, STAY, CLOSING, CHANCE, NEXT, FIRST_NEXT } from './lattice-layout';
export { MANNER, RESIDUE, IS_AWAITING, CUTS, FIRST_SEGMENT, STRETCH } from './lattice-layout';
export { MAX_STRETCH, MAX_DWELL, MANNER_TIMES, MANNER_FREEDOMS } from './lattice-layout';
export { LOG_CONSTANTS, OPENING, ARRIVALS, VISITS } from './lattice-layout';
export { weighSegments } from './segments';
export { goForward } from './forward';
export { linkStates, goBackward, traceBack } from './backward';
