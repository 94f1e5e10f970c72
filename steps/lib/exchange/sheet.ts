import { readJson } from '../files/json.ts';

export const LIBRARIES = ['drs', 'cdna'] as const;
export type Library = (typeof LIBRARIES)[number];

/** One row of a sheet that starts from reads or signal. Paths are absolute, or URLs such as s3://. */
export interface SequencingRun {
  /** Absent when tails are found in the signal alone. */
  reads?: string;
  /** A POD5 or fast5 file, or a folder of them. Empty when only tail lengths are measured. */
  signal: string;
  barcode?: string;
}

export interface Sample {
  name: string;
  /** The name made safe for a path: the sample's folder under samples/. */
  folder: string;
  /** `group` and any covariates, with the same keys in every sample; "" where not given. */
  columns: Record<string, string>;
  library?: Library;
  /** As --tail-design takes it. */
  tailDesign?: string;
  /** Empty when the sample starts from finished tables. */
  runs: SequencingRun[];
  tables?: { classes: string; residues: string };
  /** The signal behind finished tables, which ninetails' dashboard names too. Only `view` reads it. */
  signalToView?: string;
}

/** samples.json: the checked sheet, as the stages get it. */
export interface SampleList {
  formatVersion: 1;
  samples: Sample[];
}

export function readSampleList(path: string): Sample[] {
  return readJson<SampleList>(path).samples;
}

/** A URL such as s3://bucket/key, which only Nextflow can stage. */
export function isRemote(location: string): boolean {
  return /^[a-z][a-z0-9+.-]+:\/\//i.test(location);
}
