// Hides a tail's linkers from the callers, so that each of them sees one plain tail of the whole
// length and needs to know nothing of designs.
import type { Span } from '../pore/plateau.ts';
import type { TailSignal } from '../pore/survey.ts';

/** Samples to hide, and how far the tail's level there lies above that of the filling, in pA. */
export interface Patch extends Span {
  rise: number;
}

/** `quiet` is undisturbed plateau of the same read, which fills the patches to and fro. */
export function maskedSignal(signal: TailSignal, patches: Patch[], quiet: Span): TailSignal {
  const filling = signal.read(quiet.start, quiet.end).slice();
  return {
    ...signal,
    hasSureBorders: true,
    read: (from, to) => {
      const samples = signal.read(from, to).slice();
      for (const { start, end, rise } of patches) {
        const shift = Math.round(rise / signal.calibration.scale);
        for (let at = Math.max(from, start); at < Math.min(to, end); at++) {
          const turn = (at - start) % (2 * filling.length);
          samples[at - from] = filling[Math.min(turn, 2 * filling.length - 1 - turn)]! + shift;
        }
      }
      return samples;
    },
  };
}
