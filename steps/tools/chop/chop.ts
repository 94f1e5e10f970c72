// From a batch of reads to the text of each output. This is the work of one thread.
import { reverseComplement } from '../../lib/primers/bases.ts';
import { guardFormula } from '../../lib/formats/tables/cells.ts';
import { formatFastq, hasQuality, type SequenceRead } from '../../lib/formats/fastq.ts';
import type { Hit } from './hit.ts';
import { believedHits, findHits } from './hits.ts';
import type { ChopOptions } from './options.ts';
import type { Protocol } from './protocol.ts';
import { chooseSegments, insertLength, type Segment } from './segments.ts';
import { count, countTrimmed, type Tally } from './stats.ts';
import { findUmi } from './umi.ts';

/** The options that name a file which grows with the reads. */
export const STREAMS = [
  'output',
  'rescued',
  'unclassified',
  'tooShort',
  'lowQuality',
  'perRead',
  'hits',
] as const;
export type Stream = (typeof STREAMS)[number];

export interface ChopSettings {
  options: ChopOptions;
  protocol: Protocol;
  cutoff: number;
}

export interface Chopped {
  /** Only the streams that were asked for. */
  texts: Partial<Record<Stream, string>>;
  tally: Tally;
}

function describe(
  comment: string,
  found: { strand: string; isRescued: boolean; umi?: string },
  options: ChopOptions,
): string {
  const join = (words: (string | false)[], gap: string): string => words.filter(Boolean).join(gap);
  const rescue = found.isRescued && 'rescue=1';
  const umi = found.umi ?? 'None';
  if (!options.bamTags) {
    return join([comment, `strand=${found.strand}`, rescue, options.umi && `umi=${umi}`], ' ');
  }
  // Dorado's comments are tags with tabs between them, which would end this one.
  const text = join([comment.replaceAll('\t', ' '), rescue], ' ');
  return join([`CO:Z:${text}`, `TS:A:${found.strand}`, options.umi && `RX:Z:${umi}`], '\t');
}

function cutOut(read: SequenceRead, segment: Segment, keepPrimers: boolean): SequenceRead {
  const { left, right, strand } = segment;
  const [start, end] = keepPrimers ? [left.start, right.end] : [left.end, right.start];
  let bases = read.bases.slice(start, end);
  let qualities = read.qualities.slice(start, end);
  if (strand === '-') {
    bases = reverseComplement(bases);
    qualities = Buffer.from(qualities, 'latin1').reverse().toString('latin1');
  }
  return { id: `${start}:${end}|${read.id}`, comment: read.comment, bases, qualities };
}

function countRead(tally: Tally, length: number, hits: Hit[], segments: Segment[]): void {
  count(tally, 'ReadStats', 'PassReads');
  if (hits.length > 0) count(tally, 'Hits', hits.map((hit) => hit.primer).join(','));
  const usable = segments.reduce((sum, segment) => sum + insertLength(segment), 0);
  if (segments.length > 0) countTrimmed(tally, length - usable);
  if (segments.length === 0) {
    count(tally, 'Classification', 'Unusable');
    count(tally, 'UnclassHitNr', hits.length);
  } else if (segments.length === 1) {
    count(tally, 'Classification', 'Primers_found');
    count(tally, 'Strand', segments[0]!.strand);
    // As in pychopper, this histogram takes a percentage here and a number of bases below.
    count(tally, 'Unusable', Math.floor((usable / length) * 100));
  } else {
    count(tally, 'Classification', 'Rescue', segments.length);
    for (const { strand } of segments) count(tally, 'RescueStrand', strand);
    count(tally, 'RescueHitNr', hits.length, segments.length);
    count(tally, 'RescueSegmentNr', segments.length);
    count(tally, 'Unusable', length - usable);
  }
}

function perReadRows({ id, comment, bases }: SequenceRead, segments: Segment[]): string {
  const name = guardFormula(`${id} ${comment}`.trimEnd().replaceAll('\t', ' '));
  const places = segments.map(
    ({ left, right, strand }) => `${left.end}\t${right.start}\t${strand}`,
  );
  return (places.length > 0 ? places : ['-1\t-1\t.'])
    .map((place) => `${name}\t${bases.length}\t${segments.length}\t${place}\n`)
    .join('');
}

function bedRow(id: string, { primer, start, end, loss }: Hit): string {
  const score = loss === 0 ? 100 : Math.max(0, Math.trunc(-10 * Math.log10(loss)));
  const [name, strand] = primer.startsWith('-') ? [primer.slice(1), '-'] : [primer, '+'];
  return `${id}\t${start}\t${end}\t${name}\t${score}\t${strand}\n`;
}

function chopRead(read: SequenceRead, settings: ChopSettings, { texts, tally }: Chopped): void {
  const { options, protocol, cutoff } = settings;
  const write = (stream: Stream, format: () => string): void => {
    if (texts[stream] !== undefined) texts[stream] += format();
  };
  if (!hasQuality(read, options.minQuality)) {
    count(tally, 'ReadStats', 'QcFail');
    write('lowQuality', () => formatFastq(read));
    return;
  }

  const text = Buffer.from(read.bases, 'latin1');
  const hits = believedHits(protocol, findHits(protocol, text, cutoff));
  const segments = chooseSegments(protocol, hits);
  countRead(tally, text.length, hits, segments);
  write('perRead', () => perReadRows(read, segments));
  write('hits', () => hits.map((hit) => bedRow(read.id, hit)).join(''));
  if (segments.length === 0) write('unclassified', () => formatFastq(read));

  const isRescued = segments.length > 1;
  for (const segment of segments) {
    const umi = options.umi ? findUmi(text, segment) : undefined;
    const piece = cutOut(read, segment, options.keepPrimers);
    piece.comment = describe(read.comment, { strand: segment.strand, isRescued, umi }, options);
    const isShort = piece.bases.length < options.minLength;
    if (isShort) count(tally, 'ReadStats', 'LenFail');
    if (umi) count(tally, 'ReadStats', 'Umi_detected');
    if (umi && !isShort && !isRescued) count(tally, 'ReadStats', 'Umi_detected_final');
    write(isShort ? 'tooShort' : isRescued ? 'rescued' : 'output', () => formatFastq(piece));
  }
}

export function chopBatch(reads: SequenceRead[], settings: ChopSettings): Chopped {
  const chopped: Chopped = { texts: { output: '' }, tally: new Map() };
  for (const stream of STREAMS) if (settings.options[stream]) chopped.texts[stream] = '';
  for (const read of reads) chopRead(read, settings, chopped);
  return chopped;
}
