import { join } from 'node:path';
import { inTurn, type EachSample } from '../lib/each-sample.ts';
import {
  byTranscript,
  checkSampleDirs,
  readAnnotation,
  readTargets,
  type Experiment,
} from '../lib/exchange/annotated/annotated.ts';
import { readJson, writeJson } from '../lib/files/json.ts';
import type { ReclassifyOptions } from '../lib/options/analysis.ts';
import { RECLASSIFIED_FILES, type Reclassification } from '../lib/exchange/results/analysis.ts';
import { findSampleFiles } from '../lib/exchange/results/layout.ts';
import type { SampleQc } from '../lib/exchange/results/sample.ts';
import {
  keepingLastCalls,
  learnRule,
  reclassifySample,
  type Reclassified,
  type RuledJob,
} from './sample.ts';
import { isListed, loadWhitelist } from './whitelist.ts';

/**
 * Writes each sample's tables again, without the calls that the rule removes. Gives for each the
 * most residues left in one read, which spares compare a pass.
 */
export async function reclassify(
  request: Experiment & ReclassifyOptions & { annotated: string },
  sideBySide?: EachSample<RuledJob, Reclassified>,
): Promise<number[]> {
  checkSampleDirs(request);
  const annotation = byTranscript(readAnnotation(request.annotated));
  const { source, ids } = await loadWhitelist(request);
  const isWhitelisted = annotation.transcripts.map((transcript) => isListed(transcript, ids));
  const whitelist = { source, ids: ids.size, matched: isWhitelisted.filter(Boolean).length };

  const jobs = request.samples.map((sample, index) => ({
    files: findSampleFiles(request.sampleDirs[index]!),
    annotation,
    targets: readTargets(request.annotated, sample),
    outdir: join(request.outdir, sample.folder),
  }));
  // A designed tail is bounded by its segments, so its calls are no bases of the transcript.
  const designs = jobs.flatMap(({ files }) => readJson<SampleQc>(files.qc).tailDesigns ?? []);
  const designed = new Set(designs.flatMap(({ linkedContigs }) => linkedContigs));
  for (const { contig, transcript } of annotation.targets) {
    if (designed.has(contig)) isWhitelisted[transcript] = true;
  }
  // A rule of each sample's own removes more from a deep sample, and by chance from any.
  const sharing = request.reclassify === 'ninetails' ? jobs.map((job) => [job]) : [jobs];
  const ruled: RuledJob[] = [];
  // With several samples, the last one's table would only take up room.
  const kept = jobs.length === 1 ? keepingLastCalls() : undefined;
  for (const together of sharing) {
    // The tails of a sample without signal say nothing of where calls pile up.
    const withCalls = together.filter(
      ({ files }) => readJson<SampleQc>(files.qc).compositionMeasured !== false,
    );
    const rule =
      withCalls.length === 0 ? new Map() : await learnRule(withCalls, isWhitelisted, kept);
    ruled.push(...together.map((job) => ({ ...job, rule })));
  }
  const reclassifyEach = sideBySide ?? inTurn((job: RuledJob) => reclassifySample(job, kept));
  const results = await reclassifyEach(ruled);
  for (const [index, { counts }] of results.entries()) {
    const summary: Reclassification = { ...counts, whitelist };
    writeJson(join(ruled[index]!.outdir, RECLASSIFIED_FILES.summary), summary);
  }
  return results.map(({ mostResidues }) => mostResidues);
}
