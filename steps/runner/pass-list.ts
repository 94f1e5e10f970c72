// A function cannot cross between threads, so each pass is a task of its own name.
import { listContigs } from '../annotate/sample.ts';
import { collapseSample } from '../compare/molecules/collapse.ts';
import { scanSlice } from '../compare/scan.ts';
import { rewriteSlice } from '../reclassify/rewrite.ts';
import { listTails } from '../reclassify/survey.ts';
import { listMerged } from '../report/gather/merged-rows.ts';

export const PASSES = {
  listContigs,
  listTails,
  rewriteSlice,
  collapseSample,
  scanSlice,
  listMerged,
};

export type PassName = keyof typeof PASSES;

export function nameOfPass(pass: unknown): PassName {
  const name = (Object.keys(PASSES) as PassName[]).find((key) => PASSES[key] === pass);
  if (!name) throw new Error('This pass is not among those of the worker threads');
  return name;
}
