// Streams one sample's reads into its POD5 files, its BAM and the truth table.
import { basename, join } from 'node:path';
import { BamWriter } from '../../lib/formats/bam/write.ts';
import { Pod5Writer, type NewRead } from '../../lib/formats/pod5/writer.ts';
import { seededRandom, type Random } from '../../lib/stats/random.ts';
import type { TableWriter } from '../../lib/formats/tables/write.ts';
import { acquire, type Acquisition } from './acquire.ts';
import { basecall } from './basecall.ts';
import { CHEMISTRIES } from './chemistry.ts';
import {
  replicatePool,
  shareOf,
  type SampleDesign,
  type Transcript,
  type TranscriptPool,
} from './design.ts';
import { bamHeader, describeRun, doradoTags, type Recording, type Run } from './dorado.ts';
import { randomUuid } from './draw.ts';
import { sampleLayout } from './layout.ts';
import type { Settings } from './options.ts';
import { readTruth } from './truth.ts';

export interface Experiment {
  outdir: string;
  settings: Settings;
  transcripts: Transcript[];
  truth: TableWriter;
}

interface SampleInProgress extends Experiment {
  name: string;
  random: Random;
  pool: TranscriptPool;
  run: Run;
  bam: BamWriter;
  recorded: number;
}

const SAMPLES_BETWEEN_READS = 400;

export async function simulateSample(experiment: Experiment, design: SampleDesign): Promise<void> {
  const { outdir, settings, transcripts } = experiment;
  const { name } = design;
  const random = seededRandom(settings.seed, settings.library, name);
  const pool = replicatePool(random, transcripts, design.group);
  const run = describeRun(random, design, settings);
  const layout = sampleLayout(design);
  const bam = new BamWriter(join(outdir, layout.bam), bamHeader(run, transcripts));
  const sample: SampleInProgress = { ...experiment, name, random, pool, run, bam, recorded: 0 };
  try {
    for (const [index, file] of layout.pod5Files.entries()) {
      await simulateFile(sample, file, shareOf(design.readCount, layout.pod5Files.length, index));
    }
    bam.commit();
  } finally {
    bam.discard();
  }
}

async function simulateFile(
  sample: SampleInProgress,
  file: string,
  readCount: number,
): Promise<void> {
  const { random, run, settings } = sample;
  const pod5 = await Pod5Writer.create(join(sample.outdir, file), { fileId: randomUuid(random) });
  try {
    for (let left = readCount; left > 0;) {
      const parent = acquire(random, sample.pool, settings, left);
      const readNumber = ++sample.recorded;
      const start = readNumber * SAMPLES_BETWEEN_READS;
      const recording = { fileName: basename(file), readNumber, start };
      pod5.add(pod5Fields(run, recording, parent), parent.samples);
      writeReads(sample, file, recording, parent);
      left -= parent.reads.length;
    }
    pod5.commit();
  } finally {
    pod5.discard();
  }
}

function writeReads(
  { name, run, settings, bam, truth }: SampleInProgress,
  signalFile: string,
  recording: Recording,
  parent: Acquisition,
): void {
  // A stream of its own, so that options about the BAM leave the molecules as they are.
  const random = seededRandom(parent.id);
  const form = { isTrimmed: run.isTrimmed, isAligned: !settings.unaligned };
  for (const read of parent.reads) {
    bam.write({ ...basecall(random, read, form), tags: doradoTags(run, recording, parent, read) });
    truth.write(readTruth(read, { sample: name, signalId: parent.id, signalFile }));
  }
}

function pod5Fields(run: Run, recording: Recording, parent: Acquisition): NewRead {
  return {
    read_id: parent.id,
    run: run.info,
    read_number: recording.readNumber,
    start: recording.start,
    channel: parent.channel,
    well: parent.well,
    median_before: CHEMISTRIES[run.settings.library].openPore,
    calibration_offset: parent.calibration.offset,
    calibration_scale: parent.calibration.scale,
    end_reason: 'signal_positive',
  };
}
