// Finds how a profile scores on random sequence, as hmmbuild does (Eddy 2008).
import { profileKernels } from '../../../lib/kernels/profiles.ts';
import { placementBits, type Model, type Profile } from '../../../lib/primers/profile.ts';
import { seededRandom } from '../../../lib/stats/random.ts';

const BLOCKS = 2;
/** The share of the scores that is taken to lie in the exponential tail. */
const TAIL = 0.04;
const BASES = Buffer.from('ACGT');
const BASES_A_DRAW = 16;

/** The slope is ln 2 for a long profile, and a little steeper the less information one has. */
function slopeOf({ nodes }: Model): number {
  const shares = nodes.flatMap(({ bases }) => bases);
  return Math.LN2 + 1.44 / shares.reduce((bits, share) => bits + share * Math.log2(4 * share), 0);
}

export function calibrate(models: Model[]): Profile[] {
  const { run, groups, maxText, setText } = profileKernels(models);
  const random = seededRandom('calibration');
  const odds = new Map(models.map((model): [Model, number[]] => [model, []]));
  const text = new Uint8Array(maxText);
  for (let block = 0; block < BLOCKS; block++) {
    for (let place = 0, draw = 0; place < maxText; place++, draw >>>= 2) {
      if (place % BASES_A_DRAW === 0) draw = random() * 2 ** 32;
      text[place] = BASES[draw & 3]!;
    }
    setText(text);
    for (const { table, nodes, lanes } of groups) {
      run.scan(table, nodes, maxText);
      lanes.forEach(({ profile }, lane) => {
        for (let to = profile.window; to <= maxText; to += profile.window) {
          odds.get(profile)!.push(run.sumEnds(lane, to - profile.window, to));
        }
      });
    }
  }
  return models.map((model) => {
    const sorted = Float64Array.from(odds.get(model)!).sort();
    const atTail = Math.log2(sorted[Math.floor((1 - TAIL) * sorted.length)]!);
    const lambda = slopeOf(model);
    return {
      ...model,
      lambda,
      tau: atTail - placementBits(model.window, 0) + Math.log(TAIL) / lambda,
    };
  });
}
