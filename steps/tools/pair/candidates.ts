// The first step: reads that follow each other through one pore and are of like length.
import { dirname } from 'node:path';
import { badFile } from '../../lib/errors.ts';
import { AtomicFile } from '../../lib/files/atomic.ts';
import { formatPair } from '../../lib/formats/pair-ids.ts';
import { log } from '../../lib/log.ts';
import { compareText, counted } from '../../lib/wording.ts';
import { Channels } from './channels.ts';
import { areOfLikeLength, type CandidateSettings } from './options.ts';
import { isPlaced, nonePlaced, readPassages, type Passage } from './passages.ts';

/** In seconds. Some basecallers round a read's start down to a whole second. */
const MOST_OVERLAP = 1;

function byPoreAndTime(a: Passage, b: Passage): number {
  return (
    a.channel - b.channel ||
    a.mux - b.mux ||
    compareText(a.run, b.run) ||
    a.start - b.start ||
    compareText(a.id, b.id)
  );
}

function isCandidate(first: Passage, next: Passage, settings: CandidateSettings): boolean {
  const wait = next.start - (first.start + first.duration);
  const isPoor = ({ quality }: Passage): boolean =>
    settings.minQscore > 0 && quality <= settings.minQscore;
  return (
    first.channel === next.channel &&
    first.mux === next.mux &&
    first.run === next.run &&
    wait >= -MOST_OVERLAP &&
    wait < settings.maxTimeBetweenReads &&
    areOfLikeLength(first.length, next.length, settings) &&
    !isPoor(first) &&
    !isPoor(next) &&
    (!settings.matchBarcodes || first.barcode === next.barcode)
  );
}

/** Gives the number of reads. */
async function sortIntoChannels(
  source: string,
  channels: Channels,
  { matchBarcodes }: CandidateSettings,
): Promise<number> {
  let [reads, unplaced, hasBarcodes] = [0, 0, false];
  for await (const passages of readPassages(source)) {
    for (const passage of passages) {
      reads++;
      hasBarcodes ||= passage.barcode !== '';
      if (isPlaced(passage)) channels.add(passage);
      else unplaced++;
    }
  }
  if (unplaced > 0 && unplaced === reads) throw nonePlaced(source);
  if (matchBarcodes && reads > 0 && !hasBarcodes) {
    throw badFile(source, 'no read has a barcode', 'Leave out --match-barcodes.');
  }
  if (unplaced > 0) {
    log.warn(
      `${counted(unplaced, 'read')} without a channel, mux, time or length stayed unpaired.`,
    );
  }
  return reads;
}

/** `source` is a sequencing summary, or reads with Dorado's tags. */
export async function writeCandidates(
  source: string,
  path: string,
  settings: CandidateSettings,
): Promise<void> {
  const file = new AtomicFile(path);
  const channels = new Channels(dirname(path));
  try {
    const reads = await sortIntoChannels(source, channels, settings);
    let [candidates, repeats] = [0, 0];
    for (const passages of channels) {
      const lines: string[] = [];
      passages.sort(byPoreAndTime);
      for (let index = 1; index < passages.length; index++) {
        const [first, next] = [passages[index - 1]!, passages[index]!];
        if (first.id === next.id) repeats++;
        else if (isCandidate(first, next, settings)) lines.push(formatPair([first.id, next.id]));
      }
      file.write(lines.join(''));
      candidates += lines.length;
    }
    file.commit();
    if (repeats > 0) log.warn(`${counted(repeats, 'record')} repeated a read, which counts once.`);
    const found = `${counted(candidates, 'candidate pair')} among ${counted(reads - repeats, 'read')}`;
    log.info(`Wrote ${found} to ${path}`);
  } finally {
    channels.close();
    file.discard();
  }
}
