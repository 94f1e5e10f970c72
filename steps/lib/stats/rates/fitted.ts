import type { Libraries } from '../libraries.ts';
import type { Layout, ModelMatrix } from '../model-matrix.ts';
import type { DispersedFit } from './dispersion.ts';
import type { Exposure } from './exposure.ts';
import type { SampleFactor } from './factors.ts';

export interface RateTranscript extends Exposure {
  /** For each sample. */
  counts: number[];
  /** The samples that have reads. */
  layout: Layout;
  /** See `SampleFactor`. */
  richness: number;
  /** Absent without a residue or a replicate. */
  fit?: DispersedFit;
}

export interface RateModel {
  matrix: ModelMatrix;
  transcripts: RateTranscript[];
  /** For each sample; absent if the samples were not normalised. */
  factors?: SampleFactor[];
  libraries: Libraries;
}
