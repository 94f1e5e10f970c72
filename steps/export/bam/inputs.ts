// A sample's files of records, and which of those records are the sample's.
import { realpathSync } from 'node:fs';
import type { SequencingRun } from '../../lib/exchange/sheet.ts';
import { refuseBadFiles, tryEach } from '../../lib/files/bad-files.ts';
import { openRecords } from '../../lib/formats/bam/open.ts';
import { isPrimary, type AlignmentRecord } from '../../lib/formats/bam/record.ts';
import type { CramReference } from '../../lib/formats/cram/reference.ts';
import { barcodeNamer } from '../../lib/inputs/reads/dorado-header.ts';
import { findReadFiles } from '../../lib/inputs/reads/folder.ts';
import { openReadSource } from '../../lib/inputs/reads/open.ts';
import { hasBarcode, type ReadTally } from '../../lib/inputs/reads/source.ts';
import { NotExportable } from '../job.ts';
import { JoinedHeader } from './header.ts';
import type { ReadLabels } from './labels.ts';

export interface Input {
  path: string;
  /** One for each row of the sheet that names the file; "" takes every record. */
  barcodes: string[];
}

/** Leaves no file open, and keeps no header but the joined one: a run may have thousands. */
export async function surveyInputs(
  runs: SequencingRun[],
  skipBadFiles: boolean,
): Promise<{ inputs: Input[]; header: JoinedHeader }> {
  const byPlace = new Map<string, Input>();
  for (const { reads, barcode = '' } of runs) {
    for (const path of reads ? await findReadFiles(reads) : []) {
      const place = realpathSync(path);
      if (!byPlace.has(place)) byPlace.set(place, { path, barcodes: [] });
      byPlace.get(place)!.barcodes.push(barcode);
    }
  }
  if (byPlace.size === 0) throw new NotExportable('the sheet names no file of reads for it.');

  const header = new JoinedHeader();
  const { results: inputs, faults } = await tryEach([...byPlace.values()], async (input) => {
    const { alignments } = await openReadSource(input.path);
    if (!alignments) {
      throw new NotExportable('its reads are given as a table, which holds no records to tag.');
    }
    header.add(alignments.header);
    return input;
  });
  refuseBadFiles(faults, skipBadFiles && inputs.length > 0);
  return { inputs, header };
}

/** Every record but those of other barcodes. */
export async function* recordsOfSample(
  { path, barcodes }: Input,
  labels: ReadLabels,
  reference?: CramReference,
): AsyncGenerator<AlignmentRecord[]> {
  const file = (await openRecords(path))!;
  const barcodesOf = barcodeNamer(file.header);
  const tally: ReadTally = { skipped: new Map(), otherBarcodes: new Set(), flowCells: new Set() };
  const isOwn = (record: AlignmentRecord): boolean => {
    const names = barcodesOf(record);
    // Aligners may leave a read's tags with its primary record alone.
    if (names.length === 0 && !isPrimary(record)) return labels.find(record.name) >= 0;
    return barcodes.some((barcode) => hasBarcode(barcode, names, tally));
  };
  for await (const records of file.records(reference)) {
    yield barcodes.includes('') ? records : records.filter(isOwn);
  }
}
