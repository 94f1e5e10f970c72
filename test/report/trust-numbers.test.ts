// The numbers behind "Can I trust this?", held to R, to the tables and to known truth.
import { describe, expect, test } from 'vitest';
import { normal } from '../../bench/analysis/draws.ts';
import { detectableLength, detectableOdds } from '../../steps/lib/stats/detectable.ts';
import { principalComponents, unexplained } from '../../steps/lib/stats/projection.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { rankCorrelation } from '../../steps/lib/stats/ranks.ts';
import { SUBJECTS } from '../../steps/report/page/trust-data.ts';
import { expectClose, fileOf, many, mix } from '../support/analysis.ts';
import { drawSamples, gathered, type Drawing } from '../support/drawn-experiment.ts';
import { program, testNeeding } from '../support/needs.ts';
import { once } from '../support/report-runs.ts';
import { execute, succeeds } from '../support/run.ts';

const ID = 'ensembl_transcript_id_short';
const R = [program('Rscript')];

/** The value of the last line of a script, as numbers. */
async function inR(script: string) {
  const printing = `cat(sprintf("%.15g", {${script}}))`;
  const { stdout } = await succeeds(execute('Rscript', [fileOf(printing)]));
  return stdout.split(' ').map(Number);
}
const vector = (values: unknown[]) => `c(${values.join(',\n').replaceAll('Infinity', 'Inf')})`;
const near = (values: number[], digits = 8) => values.map((one) => expect.closeTo(one, digits));

describe('against R', () => {
  testNeeding(R, 'components, explained shares and rank correlations', async () => {
    const random = seededRandom('components');
    const features = Array.from({ length: 40 }, (_, feature) =>
      Array.from({ length: 7 }, (_, at) => normal(random) + (feature % 3) * Number(at > 3)),
    );
    const [groups, batches] = [[...'1111222'], [...'1231231']];
    const tied = features.map(([first]) => (first > 1 ? Infinity : Math.round(2 * first)));
    const other = features.map(([first, second]) => Math.round(first + second));
    const components = principalComponents(features);
    const left = unexplained(components, [groups, batches]);
    const expected = await inR(`
      x <- matrix(${vector(features.flat())}, 7); p <- prcomp(x)
      fit <- lm(x ~ factor(${vector(groups)}) + factor(${vector(batches)}))
      c((p$sdev^2 / sum(p$sdev^2))[1:6], sweep(p$x[, 1:6], 2, -sign(p$x[1, 1:6]), "*"),
        sum(resid(fit)^2) / sum(p$x^2), fit$df.residual,
        cor(${vector(tied)}, ${vector(other)}, method = "spearman"))`);
    expect([
      ...components.map(({ share }) => share),
      ...components.flatMap(({ scores }) => scores),
      ...[left.share, left.df, rankCorrelation(tied, other)],
    ]).toEqual(near(expected));
  });

  testNeeding(R, 'a detectable length has a power of 80% in the moderated t-test', async () => {
    const cases = [6, 20, 200].flatMap((df) => [0.05, 1e-3, 1e-5].map((p) => ({ df, p })));
    const powers = cases.map(({ df, p }) => {
      const errors = Math.log2(detectableLength(0.05, df, p).rise) / 0.05;
      // The true variance is drawn given its estimate, as the moderated test has it.
      return `mean(rnorm(1e5, ${errors}, sqrt(${df} / rchisq(1e5, ${df}))) > qt(1 - ${p} / 2, ${df}))`;
    });
    for (const power of await inR(`set.seed(1); ${vector(powers)}`))
      expect(Math.abs(power - 0.8)).toBeLessThan(0.01);
  });

  testNeeding(R, 'detectable odds have a power near 80% in Fisher’s test', async () => {
    const cases = [
      [30, 30, 0.1, 0.01, 1],
      [100, 60, 0.05, 1e-3, 1],
      [80, 80, 0.4, 1e-3, -1],
      [200, 200, 0.2, 1e-4, 1],
    ];
    const calls = cases.map(([n1, n2, share, p, side]) => {
      const { rise, fall } = detectableOdds([n1, n2], share, p);
      return `power(${n1}, ${n2}, ${share}, ${side > 0 ? rise : 1 / fall}, ${p})`;
    });
    const powers = await inR(`
      power <- function(n1, n2, share, ratio, p) {
        g <- expand.grid(a = 0:n1, b = 0:n2)
        g$w <- dbinom(g$a, n1, share) * dbinom(g$b, n2, plogis(qlogis(share) + log(ratio)))
        g <- g[g$w > 1e-5, ]
        test <- function(a, b) fisher.test(cbind(c(a, n1 - a), c(b, n2 - b)), conf.int = FALSE)$p.value
        sum(g$w[mapply(test, g$a, g$b) < p])
      }
      ${vector(calls)}`);
    for (const power of powers) expect(Math.abs(power - 0.8)).toBeLessThan(0.07);
  });
});

const THREE_EACH = { groups: 'AAABBB', transcripts: 240, depth: (at: number) => 4 + (at % 30) };
const plain = once(() =>
  gathered(
    drawSamples('plain', {
      ...THREE_EACH,
      effect: (at, sample) =>
        sample < 3 || at % 30 < 27 ? {} : { rate: at < 160 ? 4 : 1, length: at < 80 ? 1 : 1.5 },
    }),
  ),
);

describe('against the tables and the reads', () => {
  test('the histograms hold every p-value of the findings, once', async () => {
    const { trust, table } = await plain();
    const rates = table('rates.tsv').filter(({ base }) => base === 'all');
    for (const [subject, rows, count, enough] of [
      ['composition', rates, 'residues', 10],
      ['length', table('lengths.tsv'), 'reads', 20],
    ] as const) {
      const expected = { wellCounted: Array(20).fill(0), sparse: Array(20).fill(0) };
      for (const row of rows.filter((one) => one['p.value'] !== 'NA')) {
        const isWell = Number(row[`${count}_1`]) + Number(row[`${count}_2`]) >= enough;
        const bin = Math.min(19, Math.floor(20 * Number(row['p.value'])));
        expected[isWell ? 'wellCounted' : 'sparse'][bin]++;
      }
      expect(expected.wellCounted[0]).toBeGreaterThan(15);
      expect(trust.comparisons[0][subject].pValues.data).toEqual(expected);
    }
  });

  test('each dot has the depth, the changes and the verdicts of its rows', async () => {
    const { trust, table, experiment } = await plain();
    const [{ transcript, reads, composition, length, differs }] = experiment.changes;
    const [rates, lengths] = [table('rates.tsv'), table('lengths.tsv')];
    expect(transcript).toHaveLength(240);
    transcript.forEach((place, at) => {
      const id = experiment.transcripts.ids[place];
      const rate = rates.find((row) => row[ID] === id && row.base === 'all')!;
      const shift = lengths.find((row) => row[ID] === id)!;
      expect(reads[at]).toBe(THREE_EACH.depth(Number(id.slice(1))));
      expect(composition[at]).toBeCloseTo(
        Math.log2(Number(rate.rate_ratio.replace('Inf', '1e999'))),
      );
      expect(length[at]).toBeCloseTo(Number(shift.log2_ratio));
      const [first, second] = [rate, shift].map((row) => Number(row.significance !== 'NotSig'));
      expect(differs[at]).toBe(first + 2 * second);
    });
    const [rate, shift, both] = [1, 2, 3].map(
      (code) => differs.filter((one) => one === code).length,
    );
    expect(Math.min(rate, shift, both)).toBeGreaterThan(4);
    expect(trust.answers.cause.brief).toBe(
      `${rate} in composition, ${shift} in length, ${both} in both`,
    );
  });

  testNeeding(
    R,
    'a profile has R’s quantiles, and counts every nucleotide and residue',
    async () => {
      const { given, experiment } = await plain();
      const profile = experiment.tally.profiles.profile(experiment.transcripts.ids.indexOf('T119'));
      const own = given.map(({ reads }) => reads.filter(({ contig }) => contig === 'T119'));
      const quantiles = own.map(
        (reads) =>
          `quantile(${vector(reads.map(({ length }) => length))}, c(.05, .25, .5, .75, .95))`,
      );
      const expected = await inR(vector(quantiles));
      expected.forEach((one, at) =>
        expect(Math.abs(profile.lengths.flat()[at] - one)).toBeLessThan(0.051),
      );

      const binOf = (before: number) =>
        Math.min(19, Math.floor(before / experiment.overview.endBinWidth!));
      const bins = () => Array<number>(20).fill(0);
      const ends = {
        room: bins(),
        fromBody: [bins(), bins(), bins()],
        fromTip: [bins(), bins(), bins()],
      };
      for (const { length, calls } of own.slice(3).flat()) {
        for (let before = 0; before < length!; before++) ends.room[binOf(before)]++;
        for (const [, base, position] of calls!.matchAll(/(\D)(\d+)/g)) {
          ends.fromBody['CGU'.indexOf(base)][binOf(Number(position) - 1)]++;
          ends.fromTip['CGU'.indexOf(base)][binOf(length! - Number(position))]++;
        }
      }
      const padded = (counts: number[]) => bins().map((_, at) => counts[at] ?? 0);
      const { room, fromBody, fromTip } = profile.ends[1];
      expect({
        room: padded(room),
        fromBody: fromBody.map(padded),
        fromTip: fromTip.map(padded),
      }).toEqual(ends);
    },
  );

  test('a spike-in is set beside the other tails of its own sample', async () => {
    const { trust } = await gathered(
      [
        { name: 'a', reads: [...mix('tx', 30, 100), ...mix('spike', 2, 50)] },
        { name: 'b', reads: [...mix('tx', 12, 80), ...mix('spike', 4, 40)] },
        { name: 'c', reads: many(10, {}) },
      ],
      { control: 'spike' },
    );
    expect(trust.background.data).toEqual([
      { sample: 0, own: [30, 100], control: [2, 50] },
      { sample: 1, own: [12, 80], control: [4, 40] },
      { sample: 2, own: [0, 10], control: [0, 0] },
    ]);
    expect(trust.background).toMatchObject({
      verdict: 'caution',
      text: expect.stringContaining('In b the'),
    });
  });
});

describe('against known truth', () => {
  for (const [name, design, options] of [
    ['three against three', { groups: 'AAABBB', transcripts: 800, depth: () => 10 }, {}],
    [
      'pairs',
      { groups: 'AAABBB', batches: 'xyzxyz', transcripts: 800, depth: () => 10 },
      { design: '~ batch + group' },
    ],
    ['one against one', { groups: 'AB', transcripts: 1200, depth: () => 25 }, {}],
  ] as const) {
    testNeeding(
      R,
      `${name}: the detectable change is where planted ones reach 80% power`,
      async () => {
        // Every eighth transcript changes in rate, and its neighbour in length, by ever larger steps.
        const sizeOf = (at: number, kind: number) => [10, 1.8][kind] ** (at / design.transcripts);
        const effect: Drawing['effect'] = (at, sample) =>
          design.groups[sample] === 'B' && at % 8 < 2
            ? { [['rate', 'length'][at % 8]]: sizeOf(at, at % 8) }
            : {};
        const samples = drawSamples(name, { ...design, effect });
        const { trust, findings } = await gathered(samples, { ...options, base: 'all' });
        const [{ differing, tailLength, table }] = findings.comparisons;
        expect(table).toBe(design.groups === 'AB' ? 'localFdr' : 'rates');
        const fits = [differing, tailLength.shifted].map((found, kind) => {
          const planted = Array.from(
            { length: design.transcripts / 8 },
            (_, step) => 8 * step + kind,
          );
          const isFound = planted.map((at) => Number(found.some(({ id }) => id === `T${at}`)));
          return `at80(${vector(isFound)}, log(${vector(planted.map((at) => sizeOf(at, kind)))}))`;
        });
        const measured = await inR(`
        at80 <- function(y, x) { b <- coef(glm(y ~ x, family = binomial)); (qlogis(0.8) - b[1]) / b[2] }
        ${vector(fits)}`);
        SUBJECTS.forEach((subject, kind) => {
          const [{ rise }] = trust.comparisons[0][subject].limits.data!;
          expectClose(Math.log(rise!), measured[kind], 0.2, subject);
        });
      },
    );
  }

  test('a sound experiment raises no doubt', async () => {
    const { answers } = (await plain()).trust;
    const { replicates, calibration, cause } = answers;
    expect([replicates, calibration, cause].map(({ verdict }) => verdict)).toEqual([
      'good',
      'good',
      'good',
    ]);
  });

  test('swapped labels are named', async () => {
    const samples = (await plain()).given.map((one, at) => ({ ...one, group: 'AABABB'[at] }));
    const { replicates } = (await gathered(samples)).trust.answers;
    expect(replicates).toEqual({
      verdict: 'caution',
      brief: expect.stringMatching(/^(A3 and B4|B4 and A3) lie nearer/),
    });
  });

  test('a batch is a doubt until the design has it', async () => {
    const batches = 'xyzxyz';
    const samples = drawSamples('batch', {
      ...{ ...THREE_EACH, batches },
      effect: (at, sample) => ({ length: 1 + 0.15 * ((at + sample) % 3) }),
    });
    expect((await gathered(samples)).trust.answers.replicates).toEqual({
      verdict: 'caution',
      brief: 'Samples also differ by batch',
    });
    const { trust } = await gathered(samples, { design: '~ batch + group' });
    expect(trust.answers.replicates.verdict).toBe('good');
    expect(trust.replicates.length.text).toContain('the design allows for it');
  });

  test('a change that follows depth, and pooled reads, are doubts', async () => {
    const samples = drawSamples('drift', {
      ...THREE_EACH,
      effect: (at, sample) => ({ length: sample < 3 ? 1 : 1 + (at % 30) / 150 }),
    });
    const [{ length }] = (await gathered(samples)).trust.comparisons;
    expect(length.depth.brief).toBe('Changes depend on depth');
    const { answers } = (await gathered([samples[0], samples[3]])).trust;
    expect(answers.calibration).toEqual({
      verdict: 'caution',
      brief: expect.stringContaining('pooled'),
    });
  });
});
