// One BAM for a sample: its input records as they are, with each read's calls in tags.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { RECLASSIFIED_FILES } from '../../lib/exchange/results/analysis.ts';
import { findSampleFiles } from '../../lib/exchange/results/layout.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { contigIndexOf } from '../../lib/formats/bam/copy.ts';
import { FLAGS } from '../../lib/formats/bam/record.ts';
import { BamIndexWriter } from '../../lib/formats/bam/write-index.ts';
import { BamWriter } from '../../lib/formats/bam/write.ts';
import { CramReference, CramReferenceError } from '../../lib/formats/cram/reference.ts';
import { log } from '../../lib/log.ts';
import { NotExportable } from '../job.ts';
import { Contigs } from './contigs.ts';
import type { JoinedHeader } from './header.ts';
import { recordsOfSample, surveyInputs } from './inputs.ts';
import { ReadLabels } from './labels.ts';
import { mergeSorted, oneAfterAnother, type Batches } from './merge.ts';
import { Tagger } from './tagger.ts';

export interface BamJob {
  /** Its `runs` name local files. */
  sample: Sample;
  sampleDir: string;
  /** The folder that reclassify wrote, if it ran. */
  reclassified?: string;
  /** For CRAM. */
  reference?: string;
  skipBadFiles: boolean;
  outdir: string;
}

interface Source {
  header: JoinedHeader;
  labels: ReadLabels;
  files: () => Batches[];
  scratch: string;
}

/** False, with nothing written, if files that say they are sorted are not. */
async function write({ sample, outdir }: BamJob, source: Source): Promise<boolean> {
  const { header, labels, files, scratch } = source;
  const { keyOf, encode, lengths } = new Contigs(header.contigs);
  const lines = header.lines();
  const tagger = new Tagger(labels, header.isExport);
  const path = join(outdir, `${sample.folder}.bam`);
  const bam = new BamWriter(path, lines);
  const index = header.isSorted ? new BamIndexWriter(path, lengths) : undefined;
  const records = index
    ? mergeSorted(files(), { keyOf, encode, header: lines, scratch })
    : oneAfterAnother(files());
  try {
    let [lastKey, offset] = [0, bam.offset];
    for await (const batch of records) {
      for (const record of batch) {
        const bytes = encode(record);
        bam.writeEncoded(tagger.tag(record, bytes));
        if (!index) continue;
        if (lastKey > (lastKey = keyOf(record))) return false;
        const { start, end, flags } = record;
        const isMapped = !(flags & FLAGS.unmapped);
        const place = { contig: contigIndexOf(bytes), start, end, isMapped };
        index.add(place, offset, (offset = bam.offset));
      }
    }
    tagger.check(sample);
    // In this order, as readers distrust an index that is older than its file.
    bam.commit();
    index?.commit();
    return true;
  } finally {
    bam.discard();
    index?.discard();
  }
}

export async function writeTaggedBam(job: BamJob): Promise<void> {
  const { sample, outdir, reclassified } = job;
  const { inputs, header } = await surveyInputs(sample.runs, job.skipBadFiles);
  const removed = reclassified && join(reclassified, sample.folder, RECLASSIFIED_FILES.removed);
  const labels = await ReadLabels.read(findSampleFiles(job.sampleDir), removed);
  mkdirSync(outdir, { recursive: true });
  const scratch = mkdtempSync(join(outdir, '.merging-'));
  const reference = job.reference ? new CramReference(job.reference, scratch) : undefined;
  const files = (): Batches[] => inputs.map((input) => recordsOfSample(input, labels, reference));
  try {
    if (await write(job, { header, labels, files, scratch })) return;
    log.warn(`${sample.name}: its reads are not sorted as their header says, so get no index.`);
    header.isSorted = false;
    await write(job, { header, labels, files, scratch });
  } catch (error) {
    if (!(error instanceof CramReferenceError)) throw error;
    throw new NotExportable(
      'its CRAM holds only how the reads differ from their reference. Give the FASTA that they ' +
        'were aligned to as --reference.',
    );
  } finally {
    reference?.close();
    rmSync(scratch, { recursive: true });
  }
}
