import type { SignalRun } from '../../lib/formats/signal/source.ts';

const BASES_PER_SECOND = { rna002: 70, rna004: 130 };

/** RNA002 is sampled at about 3 kHz, and RNA004 at 4 kHz. */
const FASTEST_RNA002_RATE = 3500;

/**
 * Raw samples for each nucleotide at the kit's nominal speed. The sample rate tells the kit, since
 * the instrument sets it, whereas the kit's name can be missing or mistaken.
 */
export function nominalSamplesPerBase({ sampleRate }: SignalRun): number {
  return sampleRate / BASES_PER_SECOND[sampleRate > FASTEST_RNA002_RATE ? 'rna004' : 'rna002'];
}
