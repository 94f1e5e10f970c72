// Streams one sample's reads into its POD5 files, its BAM and the truth table.
import { basename, join } from 'node:path';
import { BamWriter } from '../../lib/formats/bam/write.ts';
import { Pod5Writer, type NewRead } from '../../lib/formats/pod5/writer.ts';
import { seededRandom, type Random } from '../../lib/stats/random.ts';
import { TableWriter } from '../../lib/formats/tables/write.ts';
import { basecall } from './basecall.ts';
import { CHEMISTRIES } from './chemistry.ts';
import { replicatePool, shareOf, type SampleDesign, type Transcript } from './design.ts';
import { bamHeader, describeRun, doradoTags, duplexTags, type Run } from './dorado.ts';
import { randomUuid } from './draw.ts';
import { loadFlowCell, type FlowCell, type TimedAcquisition } from './flow-cell.ts';
import { sampleLayout } from './layout.ts';
import { knowsMolecules, type Settings } from './options.ts';
import { SUMMARY_COLUMNS, summaryRow } from './summary.ts';
import { readTruth } from './truth.ts';
import { calledUmi } from './umi.ts';

export interface Experiment {
  outdir: string;
  settings: Settings;
  transcripts: Transcript[];
  truth: TableWriter;
}

interface SampleInProgress extends Experiment {
  name: string;
  random: Random;
  flowCell: FlowCell;
  run: Run;
  bam: BamWriter;
  summary: TableWriter | undefined;
}

export async function simulateSample(experiment: Experiment, design: SampleDesign): Promise<void> {
  const { outdir, settings, transcripts } = experiment;
  const { name } = design;
  const random = seededRandom(settings.seed, settings.library, name);
  const pool = replicatePool(random, transcripts, design.group);
  const run = describeRun(random, design, settings);
  const flowCell = loadFlowCell(random, pool, design, settings);
  const layout = sampleLayout(design);
  const bam = new BamWriter(join(outdir, layout.bam), bamHeader(run, transcripts));
  const summary = knowsMolecules(settings)
    ? new TableWriter(join(outdir, layout.summary), SUMMARY_COLUMNS)
    : undefined;
  const sample: SampleInProgress = { ...experiment, name, random, flowCell, run, bam, summary };
  try {
    for (const [index, file] of layout.pod5Files.entries()) {
      await simulateFile(sample, file, shareOf(design.readCount, layout.pod5Files.length, index));
    }
    bam.commit();
    summary?.commit();
  } finally {
    bam.discard();
    summary?.discard();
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
      const parents = sample.flowCell(left);
      for (const parent of parents) {
        pod5.add(pod5Fields(run, parent), parent.samples);
        writeReads(sample, file, parent);
        left -= parent.reads.length;
      }
      const [template, complement] = parents;
      if (complement && settings.duplexTags) writeDuplex(sample, template!, complement);
    }
    pod5.commit();
  } finally {
    pod5.discard();
  }
}

function writeReads(
  { name, run, settings, bam, summary, truth }: SampleInProgress,
  signalFile: string,
  parent: TimedAcquisition,
): void {
  // A stream of its own, so that options about the BAM leave the molecules as they are.
  const random = seededRandom(parent.id);
  const form = { isTrimmed: run.isTrimmed, isAligned: !settings.unaligned };
  const recording = { fileName: basename(signalFile), parent };
  for (const read of parent.reads) {
    const umi = calledUmi(read, settings);
    const record = basecall(random, read, { ...form, umi });
    bam.write({ ...record, tags: doradoTags(run, recording, read, umi) });
    summary?.write(summaryRow(run, recording, read, record.sequence!.length));
    truth.write(readTruth(read, { sample: name, signalId: parent.id, signalFile }));
  }
}

function writeDuplex(
  { run, settings, bam }: SampleInProgress,
  template: TimedAcquisition,
  complement: TimedAcquisition,
): void {
  const id = `${template.id};${complement.id}`;
  const form = { isTrimmed: run.isTrimmed, isAligned: !settings.unaligned };
  const record = basecall(seededRandom(id), { ...template.reads[0]!, id }, form);
  bam.write({ ...record, tags: duplexTags(run, template) });
}

function pod5Fields(run: Run, parent: TimedAcquisition): NewRead {
  return {
    read_id: parent.id,
    run: run.info,
    read_number: parent.readNumber,
    start: parent.start,
    channel: parent.channel,
    well: parent.well,
    median_before: CHEMISTRIES[run.settings.library].openPore,
    calibration_offset: parent.calibration.offset,
    calibration_scale: parent.calibration.scale,
    end_reason: 'signal_positive',
  };
}
