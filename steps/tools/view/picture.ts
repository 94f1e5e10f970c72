// One read's signal as an SVG file.
import { parseHTML } from 'linkedom';
import { InputError } from '../../lib/errors.ts';
import { counted } from '../../lib/wording.ts';
import { framed, tiled } from '../../report/page/plots/compose.ts';
import { squiggle, widened } from '../../report/page/plots/squiggle.ts';
import { shortened } from '../../report/page/plots/theme.ts';
import type { Span } from '../../report/page/data.ts';
import { reasonName, residueList } from '../../report/page/words.ts';
import type { ReadRecord } from '../../report/page/view-api.ts';
import { withPath } from './fitted.ts';
import { findRead, openResults, type SampleResults } from './results.ts';
import { SignalStore } from './signal.ts';

export const REGIONS = ['both', 'read', 'tail'] as const;

export interface PictureOptions {
  readId: string;
  results: string;
  sample?: string;
  pod5?: string | string[];
  region: (typeof REGIONS)[number];
  /** From 1, in the order of calls.tsv. It takes the place of the region. */
  window?: number;
  width: number;
}

async function locate({
  readId,
  results,
  sample,
}: PictureOptions): Promise<[SampleResults, ReadRecord]> {
  const all = openResults(results);
  const samples = all.filter((each) => (sample ?? each.sample.name) === each.sample.name);
  if (samples.length === 0) {
    const names = all.map((each) => each.sample.name).join(', ');
    throw new InputError(`${results} has no sample "${sample}". Its samples are: ${names}.`);
  }
  for (const each of samples) {
    const read = await findRead(each, readId.trim());
    if (read) return [each, read];
  }
  throw new InputError(
    `The read ${readId} is not in ${sample ?? results}. Take an id from a read_classes.tsv there.`,
  );
}

function spansOf(read: ReadRecord, length: number, { region, window }: PictureOptions): Span[] {
  const tail = read.tail && read.tail[1] <= length ? widened(read.tail, 0.15, length) : undefined;
  if (window !== undefined) {
    const span = read.calls[window - 1]?.span;
    if (span && tail) return [widened(span, 0.15, length)];
    const count = counted(read.calls.filter((call) => call.span).length, 'window');
    throw new InputError(`There is no window ${window}: this read has ${count} in its signal.`);
  }
  if (region !== 'tail') return region === 'both' && tail ? [[0, length], tail] : [[0, length]];
  if (!tail) throw new InputError('This read has no tail in its signal. Use --region read.');
  return [tail];
}

function caption(read: ReadRecord): string {
  const residues = residueList(read.calls);
  const wasReclassified = read.calls.some(({ status }) => status === 'reclassified');
  const parts = [
    shortened(read.sample, 30),
    read.contig !== '*' && shortened(read.contig, 40),
    (read.polyaLength ?? 0) > 0 && `tail of ${read.polyaLength} nt`,
    residues || (wasReclassified ? 'blank after reclassification' : reasonName(read.reason)),
  ];
  return parts.filter(Boolean).join(' · ');
}

export async function drawRead(options: PictureOptions): Promise<string> {
  const signals = new SignalStore(options.pod5);
  const [{ sample, qc }, read] = await locate(options);
  const signal = withPath(await signals.read(sample, read), read, qc);
  const { document } = parseHTML('<html></html>');
  const drawings = spansOf(read, signal.raw.length, options).map((span) =>
    squiggle(read, signal, { span, width: options.width, document }),
  );
  const svg = tiled(
    document,
    drawings.map((drawing) => drawing.svg),
  );
  const picture = framed(document, [read.readname, caption(read)], {
    svg,
    keys: drawings[0]!.keys,
  });
  picture.setAttribute('xmlns', picture.namespaceURI!);
  return `${picture.outerHTML}\n`;
}
