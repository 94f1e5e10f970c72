import type { SignalRun } from '../../lib/formats/signal/source.ts';

/**
 * In bases a second. `nominal` is the maker's figure, which takes in the stalls. `typical` leaves
 * them out, as a tail does; it is that of public reads' move tables (see docs/tail-finder.md).
 */
const SPEEDS = { rna002: { nominal: 70, typical: 107 }, rna004: { nominal: 130, typical: 145 } };

/** RNA002 is sampled at about 3 kHz, and RNA004 at 4 kHz. */
const FASTEST_RNA002_RATE = 3500;

/** The instrument sets the sample rate, whereas the kit's name can be missing or mistaken. */
function speedsOf({ sampleRate }: SignalRun): (typeof SPEEDS)['rna002'] {
  return SPEEDS[sampleRate > FASTEST_RNA002_RATE ? 'rna004' : 'rna002'];
}

export function nominalSamplesPerBase(run: SignalRun): number {
  return run.sampleRate / speedsOf(run).nominal;
}

export function typicalSamplesPerBase(run: SignalRun): number {
  return run.sampleRate / speedsOf(run).typical;
}
