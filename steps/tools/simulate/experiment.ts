import { stringify } from 'csv-stringify/sync';
import { join } from 'node:path';
import { writeFileAtomic } from '../../lib/files/atomic.ts';
import { TableWriter } from '../../lib/formats/tables/write.ts';
import { designSamples, designTranscripts, type SampleDesign } from './design.ts';
import { claimFolder, FILES, sampleLayout } from './layout.ts';
import { checkSettings, knowsMolecules, type Settings } from './options.ts';
import { writeReferences } from './references.ts';
import { simulateSample } from './sample.ts';
import { MOLECULE_TRUTH_COLUMNS, READ_TRUTH_COLUMNS, writeTranscriptTruth } from './truth.ts';

export async function simulateExperiment(outdir: string, settings: Settings): Promise<void> {
  checkSettings(settings);
  claimFolder(outdir, settings);
  const samples = designSamples(settings.reads);
  const transcripts = designTranscripts(settings);
  writeReferences(outdir, transcripts, settings.seed);
  writeTranscriptTruth(join(outdir, FILES.transcriptTruth), transcripts);

  const truth = new TableWriter(join(outdir, FILES.readTruth), [
    ...READ_TRUTH_COLUMNS,
    ...(knowsMolecules(settings) ? MOLECULE_TRUTH_COLUMNS : []),
  ]);
  try {
    for (const sample of samples)
      await simulateSample({ outdir, settings, transcripts, truth }, sample);
    truth.commit();
  } finally {
    truth.discard();
  }
  // Last, so that an experiment with a sheet is a whole one.
  writeSheet(join(outdir, FILES.sheet), samples);
}

function writeSheet(path: string, samples: SampleDesign[]): void {
  const rows = samples.map((sample) => {
    const { bam, pod5Folder } = sampleLayout(sample);
    return { sample: sample.name, group: sample.group, reads: bam, pod5: pod5Folder };
  });
  writeFileAtomic(path, stringify(rows, { header: true }));
}
