// Finds primers by their profiles. A Forward scan of the whole read says where alignments end. Each
// peak of it is then given an envelope, and scored against the envelope's own mix of bases, as in
// nhmmer: else any poly(A) would pass for a primer that has an oligo(dT).
import { profileKernels, type Group, type ProfileKernels } from '../../../lib/kernels/profiles.ts';
import { bitsFor, eValueOf, placementBits, type Profile } from '../../../lib/primers/profile.ts';
import type { Hit } from '../hit.ts';

/** An envelope leaves out this share of the alignments at each side. */
const OUTSIDE_ENVELOPE = 0.1;
const OWN_BACKGROUND = 0.75;
const MIN_ALIGNED = 8;
/** Odds below this do not stand out from the bases around them. */
const MIN_PEAK = 4;
/** A longer read is searched in blocks, which overlap by twice this. It holds the longest match. */
const MARGIN = 2000;

type Lane = Group<Profile>['lanes'][number];

interface Span {
  from: number;
  to: number;
}

/** The places around a peak, and the summed odds of the alignments that end in them. */
interface Peak extends Span {
  place: number;
  odds: number;
}

interface Match {
  start: number;
  end: number;
  bits: number;
}

class ProfileSearch {
  readonly #kernels: ProfileKernels<Profile>;
  readonly #profileCount: number;

  constructor(profiles: Profile[]) {
    this.#kernels = profileKernels(profiles);
    this.#profileCount = profiles.length;
  }

  /** Every hit within this E-value. */
  find(text: Uint8Array, cutoff: number): Hit[] {
    const { run, groups, maxText, setText } = this.#kernels;
    const searched = text.length * this.#profileCount;
    const step = maxText - 2 * MARGIN;
    const hits: Hit[] = [];
    for (let first = 0; first < text.length; first += step) {
      const offset = Math.max(0, first - MARGIN);
      const block = text.subarray(offset, first + step + MARGIN);
      setText(block);
      for (const { table, nodes, lanes } of groups) {
        run.scan(table, nodes, block.length);
        for (let index = 0; index < lanes.length; index++) {
          const lane = lanes[index]!;
          const leastBits = bitsFor(lane.profile, cutoff, searched);
          for (const match of this.#matches(lane, index, block.length, leastBits)) {
            const [start, end] = [offset + match.start, offset + match.end];
            const loss = eValueOf(lane.profile, match.bits, searched);
            if (loss > cutoff || end <= first || end > first + step) continue;
            hits.push({ primer: lane.profile.name, start, end, loss });
          }
        }
      }
    }
    return hits;
  }

  /** Strongest first, so that a looser cutoff only adds to the end. */
  #peaks({ profile }: Lane, index: number, length: number, leastOdds: number): Peak[] {
    const { run } = this.#kernels;
    const reach = Math.max(MIN_ALIGNED, profile.nodes.length >> 1);
    const least = Math.min(Math.max(MIN_PEAK, leastOdds / (2 * reach + 1)), this.#kernels.ceiling);
    const peaks: Peak[] = [];
    for (let place = -1; (place = run.nextPeak(index, place + 1, length, reach, least)) >= 0;) {
      const from = Math.max(0, place - reach);
      const to = Math.min(length, place + reach + 1);
      const odds = run.sumEnds(index, from, to);
      if (odds >= leastOdds) peaks.push({ from, to, place, odds });
    }
    return peaks.sort((a, b) => b.odds - a.odds);
  }

  #matches(lane: Lane, index: number, length: number, leastBits: number): Match[] {
    const { window } = lane.profile;
    const { ceiling } = this.#kernels;
    const leastOdds = Math.min(2 ** (leastBits + placementBits(window, window)), ceiling);
    const taken: Span[] = [];
    const matches: Match[] = [];
    for (const peak of this.#peaks(lane, index, length, leastOdds)) {
      const free = { from: Math.max(0, peak.place - Math.min(window, MARGIN)), to: peak.to };
      for (const other of taken) {
        if (other.from > peak.place) free.to = Math.min(free.to, other.from);
        else free.from = Math.max(free.from, other.to);
      }
      if (free.from > peak.place) continue;
      const envelope = this.#envelope(lane, index, peak, free);
      taken.push(envelope);
      const match = this.#score(lane, envelope, peak.odds < ceiling ? peak.odds : Infinity);
      if (match.end - match.start >= MIN_ALIGNED) matches.push(match);
    }
    return matches;
  }

  #envelope({ profile, table }: Lane, index: number, peak: Peak, free: Span): Span {
    const { run, ceiling } = this.#kernels;
    const late = OUTSIDE_ENVELOPE * Math.min(peak.odds, ceiling);
    const to = run.placeOfLastEnds(index, peak.place, free.to, late) + 1;
    run.setBackground(free.from, to, 0);
    const odds = run.backward(table, profile.nodes.length, free.from, to, peak.from);
    return { from: run.placeOfWeight(free.from, to, OUTSIDE_ENVELOPE * odds), to };
  }

  /** A match begins and ends where half of its alignments have. */
  #score({ profile, table }: Lane, { from, to }: Span, plainOdds: number): Match {
    const { run } = this.#kernels;
    const nodes = profile.nodes.length;
    run.setBackground(from, to, OWN_BACKGROUND);
    const odds = run.forward(table, nodes, from, to);
    const end = run.placeOfWeight(from, to, odds / 2) + 1;
    const start = run.placeOfWeight(from, end, run.backward(table, nodes, from, end, end - 1) / 2);
    const bits = Math.log2(Math.min(odds, plainOdds)) - placementBits(profile.window, end - start);
    return { start, end, bits };
  }
}

const searches = new WeakMap<Profile[], ProfileSearch>();

/** Profiles pass between threads as plain data, and each thread lays them out once. */
export function searchFor(profiles: Profile[]): ProfileSearch {
  if (!searches.has(profiles)) searches.set(profiles, new ProfileSearch(profiles));
  return searches.get(profiles)!;
}
