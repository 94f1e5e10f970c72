// ninetails' networks, which are fetched and never shipped.
import { fetchPinned, type PinnedFile } from '../lib/files/download.ts';

const HDF5_SIGNATURE = Buffer.from('894844460d0a1a0a', 'hex');

export function isHdf5(bytes: Uint8Array): boolean {
  return HDF5_SIGNATURE.equals(bytes.subarray(0, HDF5_SIGNATURE.length));
}

function published(commit: string, name: string, manualUse: string, sha256?: string): PinnedFile {
  const folder = `https://raw.githubusercontent.com/LRB-IIMCB/ninetails/${commit}`;
  return { name, url: `${folder}/inst/extdata/cnn_model/${name}`, manualUse, sha256 };
}

export const PUBLISHED_MODEL = published(
  '5810b8a5f4fbe0dffbb3c70c16c37eb0e8ea75b7',
  'gasf_gadf_combined_model_20220808.h5',
  'pass it as --model FILE.h5',
  '6107a59304cfe1820c09801e6312405a5efd49bda5942e5ba667040049f3f016',
);

const CDNA_COMMIT = '04647695dd540f98eee070a22b96b16040c8a421';
const CDNA_USE = 'its twin for the other strand, and pass their folder as --cdna-models DIR';

/** We know no checksums for these two, so they are pinned by their commit alone. */
export const PUBLISHED_CDNA_MODELS = {
  polyA: published(CDNA_COMMIT, 'gasf_gadf_cdna_polya_model_20261122.h5', CDNA_USE),
  polyT: published(CDNA_COMMIT, 'gasf_gadf_cdna_polyt_model_20261122.h5', CDNA_USE),
};

export function fetchModel(file: PinnedFile): Promise<Buffer> {
  return fetchPinned(file, (bytes) => {
    // A proxy's login page must not be cached as a model.
    if (!isHdf5(bytes)) throw new Error('the answer is not an HDF5 file');
  });
}
