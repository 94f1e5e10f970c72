// Each says how it departs from the usual experiment of draw.ts.
import type { Trial } from './score.ts';

const against = (wild: number, knockouts: number): string[] => [
  ...Array<string>(wild).fill('WT'),
  ...Array<string>(knockouts).fill('KO'),
];

const PAIRS = [0, 1, 2, 0, 1, 2];
const SHALLOW_KO = [1, 1, 1, 0.2, 0.2, 0.2];
const ONE_FALSE = [0, 0, 0, 0.0012, 0, 0];
/** A tenth of the tails lengthen by 25%, and libraries vary in length by 5%. */
const TAILS = { lengthened: 0.1, lengthRatio: 1.25, libraryLength: 0.05 };
const LIBRARIES = { libraryRate: 0.15, libraryLength: 0.025 };

export const SCENARIOS: Record<string, Trial> = {
  'No confounder': {},
  '30% of tails longer, residues per nucleotide': { lengthened: 0.3 },
  '30% of tails longer, residues per tail': { lengthened: 0.3, perTail: 1 },
  '30% of tails longer, mixed': { lengthened: 0.3, perTail: 'mixed' },
  'False calls in one sample': { falseCalls: ONE_FALSE },
  'False calls in one condition': { falseCalls: [0, 0, 0, 0.0006, 0.0006, 0.0006] },
  'Libraries vary: 25% in rate, 5% in length': { ...TAILS, libraryRate: 0.25 },
  'Three pairs': { ...TAILS, batches: PAIRS },
  'Unbalanced batches, 4 against 4': {
    ...TAILS,
    groups: against(4, 4),
    batches: [0, 0, 0, 1, 0, 1, 1, 1],
  },
  'A numeric covariate, 4 against 4': {
    ...TAILS,
    groups: against(4, 4),
    ages: [4, 7, 9, 14, 6, 11, 13, 16],
  },
  '2 against 2': { ...TAILS, groups: against(2, 2) },
  '3 against 1': { ...TAILS, groups: against(3, 1) },
  'Three conditions of two': { ...TAILS, groups: [...against(2, 2), 'other', 'other'] },
  'KO five times shallower': { ...TAILS, libraries: SHALLOW_KO },
  '20 reads': { ...TAILS, depth: 20 },
  '4 reads, 2,000 transcripts': { ...TAILS, depth: 4, transcripts: 2000 },
  'A fifth of the rates rise': { changed: 0.2, rising: 1 },
  'Like rates, of which a fifth rise': { rateSpread: 0.1, rate: 0.003, changed: 0.2, rising: 1 },
  'Like rates, of which a tenth fall': { rateSpread: 0.1, rate: 0.003, rising: 0 },
  'Like rates, of which a fifth rise, and false calls': {
    rateSpread: 0.3,
    rate: 0.003,
    changed: 0.2,
    rising: 1,
    falseCalls: ONE_FALSE,
  },
  'Every rate rises by half': { globalRate: 1.5 },
  'Every tail is longer': { lengthened: 1 },
  'Uneven variation, clustered residues': { ...TAILS, unevenness: 0.4, clustering: 3 },
  'All at once': {
    lengthened: 0.3,
    perTail: 'mixed',
    batches: PAIRS,
    falseCalls: ONE_FALSE,
    libraryLength: 0.05,
  },
  'Reclassified: 30% of tails longer': { lengthened: 0.3, reclassify: true },
  'Reclassified: no change, KO shallower, piles': {
    changed: 0,
    libraries: SHALLOW_KO,
    piled: 0.3,
    reclassify: true,
  },
  'No change, libraries vary': { ...LIBRARIES, changed: 0 },
  'No change, libraries vary, `--no-normalise`': { ...LIBRARIES, changed: 0, noNormalise: true },
  '40 transcripts': { ...TAILS, libraryLength: 0, transcripts: 40 },
  '40 transcripts, libraries vary': { ...TAILS, ...LIBRARIES, transcripts: 40 },
  '40 transcripts, no change, libraries vary': { ...LIBRARIES, changed: 0, transcripts: 40 },
  'A lone reporter': {
    ...LIBRARIES,
    changed: 1,
    lengthened: 1,
    lengthRatio: 1.25,
    transcripts: 1,
    depth: 500,
  },
  'A lone reporter, longer tails alone': {
    ...LIBRARIES,
    changed: 0,
    lengthened: 1,
    perTail: 'mixed',
    transcripts: 1,
    depth: 500,
  },
  'A lone reporter, no change': { ...LIBRARIES, changed: 0, transcripts: 1, depth: 500 },
};
