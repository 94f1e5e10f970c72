// Samples of any size to measure on.
import { join } from 'node:path';
import { openAlignments } from '../../steps/lib/formats/bam/open.ts';
import { FLAGS, isPrimary } from '../../steps/lib/formats/bam/record.ts';
import { BamWriter, type NewRecord } from '../../steps/lib/formats/bam/write.ts';
import { Pod5File } from '../../steps/lib/formats/pod5/reader.ts';
import type { CompressedRow } from '../../steps/lib/formats/pod5/records.ts';
import { Pod5Writer, type NewRead } from '../../steps/lib/formats/pod5/writer.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { formatUuid } from '../../steps/lib/formats/uuid.ts';
import { bundle, cost, dataFile } from '../measurement.ts';

export interface Dataset {
  name: string;
  readCount: number;
  /** Both its BAM and its POD5 files lie under this. */
  folder: string;
}

interface Template {
  read: NewRead;
  rows: CompressedRow[];
  record: NewRecord;
}

export function simulatedReads(folder: string, readCount: number): Dataset {
  cost([...bundle('foxtail'), 'simulate', '--reads', readCount, '--outdir', folder]);
  return { name: 'simulated reads', readCount, folder };
}

async function realTemplates(): Promise<{ header: string[]; templates: Template[] }> {
  const bam = (await openAlignments(dataFile('drs/aligned_dorado_1.0.0.bam')))!;
  const pod5 = await Pod5File.open(dataFile('drs/filtered.pod5'));
  const ids = Array.from({ length: pod5.readCount }, (_, row) => pod5.readId(row));
  const templates: Template[] = [];
  for await (const records of bam.records()) {
    for (const source of records.filter((one) => isPrimary(one) && ids.includes(one.name))) {
      const { name, flags, contig, start, mapq, tags, sequenceLength } = source;
      const place = { contig, position: start, mapq, cigar: `${sequenceLength}M` };
      const record: NewRecord = {
        name,
        ...(flags & FLAGS.unmapped ? {} : place),
        sequence: source.sequence(),
        quality: source.qualities(),
        tags: [
          ['pt', 'i', tags.integer('pt') ?? -1],
          ['pa', 'Bi', tags.integers('pa') ?? []],
        ],
      };
      const row = ids.indexOf(name);
      templates.push({ read: pod5.record(row), rows: pod5.compressedRows(row)!, record });
    }
  }
  pod5.close();
  return { header: bam.header.trimEnd().split('\n'), templates };
}

/** The real RNA004 reads over and over, under new ids, in one POD5 file. */
export async function copiedReads(
  folder: string,
  readCount: number,
  adapt?: (template: Template, index: number) => Promise<Template>,
  seed = 'ids',
): Promise<Dataset> {
  const real = await realTemplates();
  const templates = adapt ? await Promise.all(real.templates.map(adapt)) : real.templates;
  const random = seededRandom('bench', seed);
  const pod5 = await Pod5Writer.create(join(folder, 'signal.pod5'));
  const bam = new BamWriter(join(folder, 'calls.bam'), real.header);
  const id = new Uint32Array(4);
  for (let index = 0; index < readCount; index++) {
    const { read, rows, record } = templates[index % templates.length]!;
    const name = formatUuid(new Uint8Array(id.map(() => 2 ** 32 * random()).buffer));
    pod5.add({ ...read, read_id: name }, rows);
    bam.write({ ...record, name });
  }
  pod5.commit();
  bam.commit();
  return { name: 'copies of real reads', readCount, folder };
}
