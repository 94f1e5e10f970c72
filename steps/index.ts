// The library: all that `import ... from 'nf-foxtail'` gives. Each name here is a promise.
export { InputError } from './lib/errors.ts';
export type { Findings } from './lib/exchange/results/analysis.ts';
export type { SampleQc } from './lib/exchange/results/sample.ts';
export { runAnalysis, type AnalysisOptions, type RunControls } from './tools/library/analysis.ts';
export { openPod5, type Pod5, type Pod5Read } from './tools/library/pod5.ts';
export { openResults, type AnalysedRead, type Results } from './tools/library/results.ts';
export { callTail } from './tools/library/call-tail.ts';
export type { CalledResidue, RawRead, Tail, TailCall, TailOptions } from './tools/library/tail.ts';
