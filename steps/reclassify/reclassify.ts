import { join } from 'node:path';
import {
  checkSampleDirs,
  readAnnotation,
  readTargets,
  type Experiment,
  type Transcript,
} from '../lib/exchange/annotated/annotated.ts';
import { writeJson } from '../lib/files/json.ts';
import type { ReclassifyOptions } from '../lib/options/analysis.ts';
import { RECLASSIFIED_FILES, type Reclassification } from '../lib/exchange/results/analysis.ts';
import { findSampleFiles } from '../lib/exchange/results/layout.ts';
import { reclassifySample } from './sample.ts';
import { loadWhitelist } from './whitelist.ts';

/** ninetails lists Arabidopsis genes (AT1G53480), whose transcripts add a number (AT1G53480.1). */
const ARABIDOPSIS_TRANSCRIPT = /^(AT[1-5CM]G\d{5})\.\d+$/;

function isListed({ id, geneId, members = [] }: Transcript, ids: Set<string>): boolean {
  const names = [id, geneId ?? id.replace(ARABIDOPSIS_TRANSCRIPT, '$1'), ...members];
  return names.some((name) => ids.has(name));
}

/** Writes each sample's tables again, without the calls that the rule removes. */
export async function reclassify(
  request: Experiment & ReclassifyOptions & { annotated: string },
): Promise<void> {
  checkSampleDirs(request);
  const annotation = readAnnotation(request.annotated);
  const { source, ids } = await loadWhitelist(request);
  const isWhitelisted = annotation.transcripts.map((transcript) => isListed(transcript, ids));
  const whitelist = { source, ids: ids.size, matched: isWhitelisted.filter(Boolean).length };

  for (const [index, sample] of request.samples.entries()) {
    const outdir = join(request.outdir, sample.folder);
    const counts = await reclassifySample({
      files: findSampleFiles(request.sampleDirs[index]!),
      annotation,
      targets: readTargets(request.annotated, sample),
      isWhitelisted,
      outdir,
    });
    const summary: Reclassification = { ...counts, whitelist };
    writeJson(join(outdir, RECLASSIFIED_FILES.summary), summary);
  }
}
