// The ids by which a new file is paired.
import { badFile } from '../../lib/errors.ts';
import { INDEX_FORMAT } from '../../lib/exchange/chunks/signal-index.ts';
import { readStream } from '../../lib/exchange/ipc/stream.ts';
import { openAlignments } from '../../lib/formats/bam/open.ts';
import { UUID_BYTES } from '../../lib/formats/uuid.ts';
import { skippedKind } from '../../lib/inputs/reads/dorado-bam.ts';
import { barcodeNamer } from '../../lib/inputs/reads/dorado-header.ts';
import { hasBarcode } from '../../lib/inputs/reads/source.ts';
import { Census } from '../../split/census.ts';

export function* idsOfIndex(path: string): Generator<Uint8Array> {
  for (const { id } of readStream(path, INDEX_FORMAT)) {
    for (let at = 0; at < id.length; at += UUID_BYTES) yield id.subarray(at, at + UUID_BYTES);
  }
}

/** The reads' ids in the signal, for each of `barcodes` that has any; "" takes every read. */
export async function idsByBarcode(
  path: string,
  barcodes: string[],
): Promise<Map<string, string[]>> {
  const file = await openAlignments(path);
  if (!file) throw badFile(path, 'this is not BAM, SAM or CRAM', 'Check the file.');
  const namesOf = barcodeNamer(file.header);
  const matches = new Map<string, string[]>();
  const ids = new Map<string, string[]>();
  for await (const records of file.records()) {
    for (const record of records.filter((one) => !skippedKind(one))) {
      const names = namesOf(record);
      const key = names.join('\t');
      if (!matches.has(key)) {
        matches.set(
          key,
          barcodes.filter((one) => !one || hasBarcode(one, names, new Census())),
        );
      }
      const id = record.tags.text('pi') ?? record.name;
      for (const barcode of matches.get(key)!) {
        if (!ids.get(barcode)?.push(id)) ids.set(barcode, [id]);
      }
    }
  }
  return ids;
}
