// What annotate hands to reclassify and compare.
import { join } from 'node:path';
import { InputError } from '../../errors.ts';
import { readJson, writeJson } from '../../files/json.ts';
import { readStream, writeStream } from '../ipc/stream.ts';
import type { AnnotationSource } from '../results/analysis.ts';
import type { Level } from '../results/level.ts';
import type { Sample } from '../sheet.ts';

/** What reads are counted under: a transcript, or a gene on a genome or with --level gene. */
export interface Transcript {
  id: string;
  symbol: string;
  source: AnnotationSource;
  geneId?: string;
  biotype?: string;
  geneBiotype?: string;
  description?: string;
  /** Whether the annotation file gives its gene other transcripts too. */
  hasSiblings?: boolean;
  /** A gene's transcripts, by which it can be on a whitelist. */
  members?: string[];
}

/** A contig, or one gene on it. Several can share a transcript, as two versions of an id do. */
export interface Target {
  contig: string;
  fullId: string;
  /** Index into `transcripts`. */
  transcript: number;
  /** Its reads are classified, but the analysis must not count them. */
  failsQc?: boolean;
}

export interface Grouping {
  transcripts: Transcript[];
  targets: Target[];
}

export interface Annotation extends Grouping {
  formatVersion: 1;
  level?: Level;
  /** The same targets by transcript, where the level groups them otherwise. */
  finest?: Grouping;
  warnings: string[];
}

/** The samples, and where they are read from and results are written to. */
export interface Experiment {
  samples: Sample[];
  sampleDirs: string[];
  outdir: string;
}

const TARGETS = { kind: 'targets', columns: { target: 'number' } } as const;
const BATCH_ROWS = 65_536;
const annotationFile = (folder: string): string => join(folder, 'annotation.json');
const targetsFile = (folder: string, sample: Sample): string =>
  join(folder, `${sample.folder}.targets.arrow`);

export function checkSampleDirs({ samples, sampleDirs }: Experiment): void {
  if (samples.length === sampleDirs.length) return;
  throw new InputError(
    `The sheet has ${samples.length} samples, and --sample-dirs names ${sampleDirs.length}. ` +
      "Give one folder for each, in the sheet's order.",
  );
}

export function writeAnnotation(folder: string, annotation: Annotation): void {
  writeJson(annotationFile(folder), annotation);
}

export function readAnnotation(folder: string): Annotation {
  return readJson<Annotation>(annotationFile(folder));
}

/** A pile of false calls belongs to one 3' end, so it is sought by transcript at every level. */
export function byTranscript(annotation: Annotation): Annotation {
  return { ...annotation, ...annotation.finest };
}

/** `targets` has an index into the annotation's targets for each row of the class table. */
export function writeTargets(folder: string, sample: Sample, targets: Uint32Array): Promise<void> {
  return writeStream(targetsFile(folder, sample), TARGETS, {}, (write) => {
    for (let start = 0; start < targets.length; start += BATCH_ROWS) {
      write({ target: new Float64Array(targets.subarray(start, start + BATCH_ROWS)) });
    }
  });
}

export function readTargets(folder: string, sample: Sample): Uint32Array {
  const parts: Uint32Array[] = [];
  for (const { target } of readStream(targetsFile(folder, sample), TARGETS)) {
    parts.push(new Uint32Array(target));
  }
  return joinParts(parts);
}

export function joinParts(parts: Uint32Array[]): Uint32Array {
  const whole = new Uint32Array(parts.reduce((size, part) => size + part.length, 0));
  parts.reduce((start, part) => (whole.set(part, start), start + part.length), 0);
  return whole;
}

export function readsByTranscript(annotation: Annotation, targets: Uint32Array): Uint32Array {
  const counts = new Uint32Array(annotation.transcripts.length);
  for (let read = 0; read < targets.length; read++) {
    counts[annotation.targets[targets[read]!]!.transcript]!++;
  }
  return counts;
}
