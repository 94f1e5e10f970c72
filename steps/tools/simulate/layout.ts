// The files of an experiment, relative to its folder.
import { existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { badFile } from '../../lib/errors.ts';
import { readJson, writeJson } from '../../lib/files/json.ts';
import { designSamples, type SampleDesign } from './design.ts';
import { knowsMolecules, type Settings } from './options.ts';

export const FILES = {
  sheet: 'samplesheet.csv',
  transcripts: 'transcripts.fa',
  genome: 'genome.fa',
  annotation: 'annotation.gtf',
  readTruth: 'truth.tsv',
  transcriptTruth: 'truth_transcripts.tsv',
};
const SETTINGS_FILE = 'simulation.json';
/** MinKNOW's usual batch. */
const READS_PER_POD5 = 4000;
const FEWEST_POD5_FILES = 3;

export function sampleLayout({ name, readCount }: SampleDesign): {
  bam: string;
  summary: string;
  pod5Folder: string;
  pod5Files: string[];
} {
  const pod5Folder = `${name}/pod5`;
  const length = Math.max(
    Math.ceil(readCount / READS_PER_POD5),
    Math.min(FEWEST_POD5_FILES, readCount),
  );
  const pod5Files = Array.from({ length }, (_, index) => `${pod5Folder}/${name}_${index}.pod5`);
  return {
    bam: `${name}/calls.bam`,
    summary: `${name}/sequencing_summary.txt`,
    pod5Folder,
    pod5Files,
  };
}

function allFiles(settings: Settings): string[] {
  const layouts = designSamples(settings.reads).map(sampleLayout);
  const summaries = knowsMolecules(settings) ? layouts.map(({ summary }) => summary) : [];
  return [
    ...Object.values(FILES),
    ...summaries,
    ...layouts.flatMap(({ bam, pod5Files }) => [bam, ...pod5Files]),
  ];
}

/** Removes an earlier simulation, whose spare POD5 files would mix with ours, and nothing else. */
export function claimFolder(outdir: string, settings: Settings): void {
  const settingsPath = join(outdir, SETTINGS_FILE);
  const earlier = existsSync(settingsPath)
    ? readJson<{ foxtailSimulation?: Settings } | null>(settingsPath)?.foxtailSimulation
    : undefined;
  const owned = new Set(earlier ? [SETTINGS_FILE, ...allFiles(earlier)] : []);
  const foreign = [SETTINGS_FILE, ...allFiles(settings)].find(
    (file) => !owned.has(file) && existsSync(join(outdir, file)),
  );
  if (foreign) {
    const cause = 'this file is in the way, and no earlier simulation wrote it';
    throw badFile(join(outdir, foreign), cause, 'Choose another --outdir.');
  }
  owned.delete(SETTINGS_FILE);
  for (const file of owned) rmSync(join(outdir, file), { force: true });
  // Left out unless it is set, like the other options about molecules.
  const duplexTags = settings.duplexTags || undefined;
  writeJson(settingsPath, { foxtailSimulation: { ...settings, duplexTags } });
}
