// Which molecule passes through which pore, and when.
import type { Random } from '../../lib/stats/random.ts';
import { acquire, CHANNELS, drawKinds, WELLS, type Acquisition, type Supply } from './acquire.ts';
import { amplify } from './amplify.ts';
import { CHEMISTRIES } from './chemistry.ts';
import type { SampleDesign, TranscriptPool } from './design.ts';
import { logNormal } from './draw.ts';
import { drawMolecule, type Molecule } from './molecule.ts';
import { knowsMolecules, type Settings } from './options.ts';

/** `start` is in samples since the run began. */
export type TimedAcquisition = Acquisition & { readNumber: number; start: number };

/** Gives the next POD5 read, or the two of a duplex, with no more reads in them than asked. */
export type FlowCell = (mostReads: number) => TimedAcquisition[];

const SAMPLES_BETWEEN_READS = 400;
/** In seconds: the mean wait of an open pore for a new molecule. */
const CAPTURE_WAIT = 3;
/** In seconds: the other strand is at the pore already. */
const FOLLOW_ON_WAIT = { median: 0.01, spread: 1 };

export function loadFlowCell(
  random: Random,
  pool: TranscriptPool,
  design: SampleDesign,
  settings: Settings,
): FlowCell {
  const isTimed = knowsMolecules(settings);
  const molecule: Supply['molecule'] = isTimed
    ? amplify(pool, design, settings)
    : (source, kind) => drawMolecule(source, pool, settings.library, kind);
  const capture = (mostReads: number): Acquisition =>
    acquire(random, { kinds: (source) => drawKinds(source, mostReads), molecule }, settings);
  if (isTimed) return oneAtATime(random, capture, settings);

  let readNumber = 0;
  return (mostReads) => [
    { ...capture(mostReads), readNumber: ++readNumber, start: readNumber * SAMPLES_BETWEEN_READS },
  ];
}

function otherStrand(molecule: Molecule): Supply {
  const tailType = molecule.tailType === 'polyA' ? 'polyT' : 'polyA';
  return { kinds: () => [molecule.kind], molecule: () => ({ ...molecule, tailType }) };
}

/** Each channel has one pore and a clock, so that its reads follow each other. */
function oneAtATime(
  random: Random,
  capture: (mostReads: number) => Acquisition,
  settings: Settings,
): FlowCell {
  const { sampleRate } = CHEMISTRIES[settings.library];
  const freeFrom = new Float64Array(CHANNELS + 1);
  let readNumber = 0;
  const pass = (parent: Acquisition, channel: number, wait: number): TimedAcquisition => {
    const start = freeFrom[channel]! + Math.round(wait * sampleRate);
    freeFrom[channel] = start + parent.samples.length;
    return { ...parent, channel, well: 1 + (channel % WELLS), readNumber: ++readNumber, start };
  };

  return (mostReads) => {
    const captured = capture(mostReads);
    const first = pass(captured, captured.channel, -CAPTURE_WAIT * Math.log(1 - random()));
    const canPair = first.reads.length === 1 && mostReads >= 2;
    if (!canPair || random() >= (settings.duplex ?? 0)) return [first];

    const template = first.reads[0]!;
    const second = acquire(random, otherStrand(template.molecule), settings);
    const complement = second.reads[0]!;
    [template.mateId, complement.mateId] = [complement.id, template.id];
    const wait = logNormal(random, FOLLOW_ON_WAIT.median, FOLLOW_ON_WAIT.spread);
    return [first, pass(second, first.channel, wait)];
  };
}
