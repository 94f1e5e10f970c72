// Streams a CRAM from start to end, with no index. Only the bases of aligned reads can need the
// reference: names, places and tags never do.
import { open, type FileHandle } from 'node:fs/promises';
import { CramFile, type CramRecord } from '@gmod/cram';
import { badFile, InputError, messageOf } from '../../errors.ts';
import { packCigar } from '../bam/cigar.ts';
import { FLAGS, headerLines, type AlignmentFile, type AlignmentRecord } from '../bam/record.ts';
import { CramReferenceError, type Contig, type CramReference } from './reference.ts';
import { TagTap, type Scheme } from './tags.ts';

type Container = ReturnType<CramFile['getContainerAtPosition']>;
type Slice = ReturnType<Container['getSlice']>;
type Handle = NonNullable<ConstructorParameters<typeof CramFile>[0]['filehandle']>;

/** The size of the empty container that ends a whole file, by major version, and its start. */
const END_BYTES: Record<number, number | undefined> = { 2: 30, 3: 38 };
const END_MARK = 0x454f46;
const NO_QUALITY = 0xff;
const COPY_AGAIN = 'Copy it again from its source.';

interface OpenCram {
  path: string;
  file: CramFile;
  handle: FileHandle;
  header: string;
  contigs: Contig[];
  readGroups: string[];
  /** Where the last container starts. */
  end: number;
}

function asDamaged(path: string, error: unknown): unknown {
  if (error instanceof InputError || (error instanceof Error && 'syscall' in error)) return error;
  return badFile(path, `the CRAM file is damaged (${messageOf(error)})`, COPY_AGAIN);
}

async function findEnd(path: string, file: CramFile, size: number): Promise<number> {
  const { majorVersion } = await file.getDefinition();
  const end = size - END_BYTES[majorVersion]!;
  const last = await file
    .getContainerAtPosition(end)
    .getHeader()
    .catch(() => undefined);
  if (last?.refSeqStart === END_MARK) return end;
  throw badFile(path, 'the CRAM file is cut off', COPY_AGAIN);
}

async function openFile(path: string): Promise<OpenCram> {
  const handle = await open(path);
  try {
    const { size } = await handle.stat();
    const read = async (wanted: number, position: number): Promise<Uint8Array> => {
      const bytes = new Uint8Array(Math.max(0, Math.min(wanted, size - position)));
      await handle.read(bytes, 0, bytes.length, position);
      return bytes;
    };
    const filehandle = { read } as Handle;
    const file = new CramFile({ filehandle, validateChecksums: true, cacheSize: 1 });
    const end = await findEnd(path, file, size);
    const header = (await file.getHeaderText()) ?? '';
    const contigs = headerLines(header, 'SQ').map((line) => ({
      name: line.get('SN') ?? '',
      length: Number(line.get('LN')),
      md5: line.get('M5'),
    }));
    const readGroups = headerLines(header, 'RG').map((line) => line.get('ID') ?? '');
    return { path, file, handle, header, contigs, readGroups, end };
  } catch (error) {
    await handle.close();
    throw asDamaged(path, error);
  }
}

/** Gives the function that decodes the bases of a slice's aligned records. */
async function baseDecoder(
  { path, contigs }: OpenCram,
  slice: Slice,
  scheme: Scheme,
  reference: CramReference | undefined,
): Promise<(record: CramRecord) => string> {
  const header = (await slice.getHeader()).parsedContent;
  const isEmbedded = 'refBaseBlockId' in header && Number(header.refBaseBlockId) >= 0;
  const embedded = isEmbedded ? await slice.getReferenceRegion() : undefined;
  const isNeeded = !embedded && scheme.referenceRequired && contigs.length > 0;
  if (isNeeded) await reference?.load();

  return (record) => {
    if (isNeeded && !reference) {
      const cause = 'this CRAM file holds only how its reads differ from their reference';
      const remedy = "A cDNA read's bases are needed to orient it: give that FASTA as --reference.";
      throw new CramReferenceError(`${path}: ${cause}. ${remedy}`);
    }
    const start = record.alignmentStart;
    const end = start + (record.lengthOnRef || record.readLength) - 1;
    const own = isNeeded && reference!.bases(contigs[record.sequenceId]!, start - 1, end, path);
    const region = embedded ?? { start, end, seq: own || 'N'.repeat(end - start + 1) };
    record.addReferenceSequence({ ...region, end: Math.max(end, region.end) }, scheme);
    return record.getReadBases() ?? '';
  };
}

async function readSlice(
  cram: OpenCram,
  slice: Slice,
  { scheme, tap }: { scheme: Scheme; tap: TagTap },
  reference: CramReference | undefined,
): Promise<AlignmentRecord[]> {
  const decodeBases = await baseDecoder(cram, slice, scheme, reference);
  const records = await slice.getAllRecords();
  const tags = tap.tagsOf(records, cram.readGroups);
  return records.map((record, index) => {
    const { flags, mate, qualityScores } = record;
    const start = record.alignmentStart - 1;
    const sequenceLength = record.isUnknownBases() ? 0 : record.readLength;
    const isStored = flags & FLAGS.unmapped || sequenceLength === 0;
    return {
      name: record.readName ?? '',
      flags,
      contig: cram.contigs[record.sequenceId]?.name ?? '*',
      start,
      end: start + (record.lengthOnRef ?? 0),
      mapq: record.mappingQuality ?? 0,
      sequenceLength,
      tags: tags[index]!,
      mate: mate && {
        contig: cram.contigs[mate.sequenceId]?.name ?? '*',
        start: mate.alignmentStart - 1,
        templateLength: record.templateLength ?? record.templateSize ?? 0,
      },
      cigar: () => packCigar(record.getCigarString()),
      sequence: () => (isStored ? (record.readBases ?? '') : decodeBases(record)),
      qualities: () =>
        qualityScores?.length && qualityScores[0] !== NO_QUALITY ? qualityScores : undefined,
    };
  });
}

async function* readRecords(
  path: string,
  reference?: CramReference,
): AsyncGenerator<AlignmentRecord[]> {
  const cram = await openFile(path);
  try {
    // The first container holds the SAM header.
    let position = (await cram.file.getContainerById(1))!.filePosition;
    while (position < cram.end) {
      const container = cram.file.getContainerAtPosition(position);
      const { landmarks, length, _size: headerSize } = await container.getHeader();
      const scheme = await container.getCompressionScheme();
      const coding = scheme && { scheme, tap: new TagTap(scheme) };
      for (const [index, start] of coding ? landmarks.entries() : []) {
        const slice = container.getSlice(start, (landmarks[index + 1] ?? length) - start);
        yield await readSlice(cram, slice, coding!, reference);
      }
      position += headerSize + length;
    }
  } catch (error) {
    throw asDamaged(path, error);
  } finally {
    await cram.handle.close();
  }
}

export async function openCram(path: string): Promise<AlignmentFile> {
  const { header, contigs, handle } = await openFile(path);
  await handle.close();
  const records = (reference?: CramReference): AsyncGenerator<AlignmentRecord[]> =>
    readRecords(path, reference);
  return { header, hasContigs: contigs.length > 0, records };
}
