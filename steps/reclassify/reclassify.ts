import { join } from 'node:path';
import {
  byTranscript,
  checkSampleDirs,
  readAnnotation,
  type Experiment,
} from '../lib/exchange/annotated/annotated.ts';
import { readJson, writeJson } from '../lib/files/json.ts';
import type { ReclassifyOptions } from '../lib/options/analysis.ts';
import { RECLASSIFIED_FILES, type Reclassification } from '../lib/exchange/results/analysis.ts';
import { findSampleFiles } from '../lib/exchange/results/layout.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import { IN_TURN } from '../lib/passes/passes.ts';
import { rewriteSamples, type RuledSample } from './rewrite.ts';
import { learnRule } from './survey.ts';
import { isListed, loadWhitelist } from './whitelist.ts';

/**
 * Writes each sample's tables again, without the calls that the rule removes. Gives for each the
 * most residues left in one read, which spares compare a pass.
 */
export async function reclassify(
  request: Experiment & ReclassifyOptions & { annotated: string },
  passes = IN_TURN,
): Promise<number[]> {
  checkSampleDirs(request);
  const annotation = byTranscript(readAnnotation(request.annotated));
  const { source, ids } = await loadWhitelist(request);
  const isWhitelisted = annotation.transcripts.map((transcript) => isListed(transcript, ids));
  const whitelist = { source, ids: ids.size, matched: isWhitelisted.filter(Boolean).length };

  const tables = request.sampleDirs.map(findSampleFiles);
  const slices = await passes.slicesOf(tables);
  const samples = request.samples.map((sample, index) => ({
    ...tables[index]!,
    sample,
    slices: slices[index]!,
    outdir: join(request.outdir, sample.folder),
  }));
  // A designed tail is bounded by its segments, so its calls are no bases of the transcript.
  const designs = tables.flatMap(({ qc }) => readJson<SampleQc>(qc).tailDesigns ?? []);
  const designed = new Set(designs.flatMap(({ linkedContigs }) => linkedContigs));
  for (const { contig, transcript } of annotation.targets) {
    if (designed.has(contig)) isWhitelisted[transcript] = true;
  }
  // A rule of each sample's own removes more from a deep sample, and by chance from any.
  const sharing = request.reclassify === 'ninetails' ? samples.map((one) => [one]) : [samples];
  const annotated = { folder: request.annotated, annotation };
  const ruled: RuledSample[] = [];
  for (const together of sharing) {
    // The tails of a sample without signal say nothing of where calls pile up.
    const withCalls = together.filter(
      ({ qc }) => readJson<SampleQc>(qc).compositionMeasured !== false,
    );
    const rule = await learnRule(withCalls, annotated, isWhitelisted, passes);
    ruled.push(...together.map((sample) => ({ ...sample, rule })));
  }
  const results = await rewriteSamples(ruled, annotated, passes);
  for (const [index, { counts }] of results.entries()) {
    const summary: Reclassification = { ...counts, whitelist };
    writeJson(join(ruled[index]!.outdir, RECLASSIFIED_FILES.summary), summary);
  }
  return results.map(({ mostResidues }) => mostResidues);
}
