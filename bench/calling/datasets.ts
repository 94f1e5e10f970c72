// Samples of any size to measure on.
import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { findFiles } from '../../steps/lib/files/find.ts';
import { encodeTags, parseSamTag } from '../../steps/lib/formats/bam/write-tags.ts';
import { openAlignments } from '../../steps/lib/formats/bam/open.ts';
import { FLAGS, isPrimary } from '../../steps/lib/formats/bam/record.ts';
import { BamWriter, type NewRecord } from '../../steps/lib/formats/bam/write.ts';
import { Pod5File } from '../../steps/lib/formats/pod5/reader.ts';
import type { CompressedRow } from '../../steps/lib/formats/pod5/records.ts';
import { Pod5Writer, type NewRead } from '../../steps/lib/formats/pod5/writer.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { formatUuid } from '../../steps/lib/formats/uuid.ts';
import { grouped } from '../../steps/lib/wording.ts';
import { bundle, cost, dataFile } from '../measurement.ts';

/** Over six samples, of which one is copied. */
const SIMULATED_RECORDS = 3000;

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

const randomId = (random: () => number): string =>
  formatUuid(new Uint8Array(new Uint32Array(4).map(() => 2 ** 32 * random()).buffer));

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
  for (let index = 0; index < readCount; index++) {
    const { read, rows, record } = templates[index % templates.length]!;
    const name = randomId(random);
    pod5.add({ ...read, read_id: name }, rows);
    bam.write({ ...record, name });
  }
  pod5.commit();
  bam.commit();
  return { name: 'copies of real reads', readCount, folder };
}

/** The same as three samples against three, with a sheet. The folder also serves as one sample. */
export async function copiedExperiment(folder: string, readCount: number): Promise<Dataset> {
  const rows = ['sample,group,reads,pod5'];
  for (const name of ['WT_1', 'WT_2', 'WT_3', 'KO_1', 'KO_2', 'KO_3']) {
    await copiedReads(join(folder, name), readCount / 6, undefined, name);
    rows.push([name, name.slice(0, 2), `${name}/calls.bam`, `${name}/signal.pod5`].join());
  }
  writeFileSync(join(folder, 'samplesheet.csv'), `${rows.join('\n')}\n`);
  return { name: 'copies of real reads', readCount, folder };
}

/** The real tails of known kind, over and over under new ids. They have no basecalls. */
export async function copiedTruth(folder: string, readCount: number): Promise<Dataset> {
  const paths = findFiles([dirname(dataFile('truth/pure-a'))], /\.pod5$/);
  const files = await Promise.all(
    paths.filter((path) => !path.endsWith('grafts.pod5')).map((path) => Pod5File.open(path)),
  );
  const reads = files.flatMap((file) =>
    Array.from({ length: file.readCount }, (_, row) => ({
      read: file.record(row),
      rows: file.compressedRows(row)!,
    })),
  );
  for (const file of files) file.close();
  const random = seededRandom('bench', 'truth');
  const pod5 = await Pod5Writer.create(join(folder, 'signal.pod5'));
  for (let index = 0; index < readCount; index++) {
    const { read, rows } = reads[index % reads.length]!;
    pod5.add({ ...read, read_id: randomId(random) }, rows);
  }
  pod5.commit();
  return { name: `copies of ${grouped(reads.length)} real RNA002 reads`, readCount, folder };
}

/**
 * A BAM for every read of `signal`, of copies of simulated records. The real ones are so few that
 * their copies lie within deflate's window, and compress as no real BAM does.
 */
export async function simulatedBam(signal: Dataset, folder: string): Promise<string> {
  const [source] = findFiles([simulatedReads(folder, SIMULATED_RECORDS).folder], /\.bam$/);
  const file = (await openAlignments(source!))!;
  const templates: NewRecord[] = [];
  for await (const records of file.records()) {
    for (const record of records.filter(isPrimary)) {
      const { name, flags: flag, contig, start: position, mapq } = record;
      const cigar = Array.from(record.cigar(), (one) => `${one >>> 4}${'MIDNSHP=X'[one & 15]}`);
      templates.push({
        name,
        ...(flag & FLAGS.unmapped ? {} : { flag, contig, position, mapq, cigar: cigar.join('') }),
        sequence: record.sequence(),
        quality: record.qualities(),
        tags: encodeTags(record.tags.toSam().map(parseSamTag)),
      });
    }
  }
  const path = join(folder, 'copies.bam');
  const bam = new BamWriter(path, file.header.trimEnd().split('\n'));
  for (const signalPath of findFiles([signal.folder], /\.pod5$/)) {
    const pod5 = await Pod5File.open(signalPath);
    for (let row = 0; row < pod5.readCount; row++) {
      bam.write({ ...templates[row % templates.length]!, name: pod5.readId(row) });
    }
    pod5.close();
  }
  bam.commit();
  return path;
}
