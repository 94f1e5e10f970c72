import fc from 'fast-check';
import { expect, test } from 'vitest';
import { alignLocally } from '../../../steps/tools/chop/align.ts';
import { FastqParser, hasQuality } from '../../../steps/lib/formats/fastq.ts';
import type { Hit } from '../../../steps/tools/chop/hit.ts';
import { findHits, withoutOverlaps } from '../../../steps/tools/chop/hits.ts';
import type { ChopOptions } from '../../../steps/tools/chop/options.ts';
import { loadProtocol, parsePairs } from '../../../steps/tools/chop/protocol.ts';
import { chooseSegments, insertLength } from '../../../steps/tools/chop/segments.ts';
import { sampleReads } from '../../../steps/tools/chop/tune.ts';
import { InputError } from '../../../steps/lib/errors.ts';
import { compilePattern } from '../../../steps/lib/primers/myers.ts';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { fastq, fuse, molecule } from '../../support/cdna-library.ts';
import { randomBases } from '../../support/sequences.ts';

const protocol = await loadProtocol({ kit: 'PCS109' } as ChopOptions);
const bases = (maxLength: number) =>
  fc.string({ unit: fc.constantFrom(...'ACGT'), minLength: 1, maxLength, size: 'max' });

function naiveLocalScore(pattern: string, text: string) {
  const rows = [new Array<number>(text.length + 1).fill(0)];
  for (const letter of pattern) {
    const [above, row] = [rows.at(-1)!, [0]];
    for (let column = 1; column <= text.length; column++) {
      const diagonal = above[column - 1] + (letter === text[column - 1] ? 1 : -2);
      row.push(Math.max(0, diagonal, above[column] - 1, row[column - 1] - 1));
    }
    rows.push(row);
  }
  return Math.max(...rows.flat());
}

test('a local alignment has the best score, and needs both of its ends', () => {
  fc.assert(
    fc.property(bases(70), bases(90), (primer, text) => {
      const padded = Buffer.from(`${primer}${text}${primer}`);
      const found = alignLocally(
        compilePattern(primer),
        padded,
        primer.length,
        primer.length + text.length,
      );
      const span = padded.toString('latin1', found.start, found.end);
      expect(found.score).toBe(naiveLocalScore(primer, text));
      expect(naiveLocalScore(primer, span)).toBe(found.score);
      if (found.score === 0) return;
      expect(naiveLocalScore(primer, span.slice(1))).toBeLessThan(found.score);
      expect(naiveLocalScore(primer, span.slice(0, -1))).toBeLessThan(found.score);
    }),
    { numRuns: 300 },
  );
});

test('the segments cover as many bases as the best of all choices', () => {
  const step = fc.tuple(
    fc.constantFrom('SSP', '-SSP', 'VNP', '-VNP'),
    fc.integer({ min: 20, max: 99 }),
  );
  const strands = parsePairs('', '+:SSP,-VNP|-:VNP,-SSP|-:VNP,VNP|+:-VNP,SSP');
  const best = ([left, right, ...rest]: Hit[]): number => {
    if (!right) return 0;
    const worth = strands.has(`${left.primer},${right.primer}`) ? right.start - left.end : 0;
    return Math.max(worth + best(rest), best([right, ...rest]));
  };
  fc.assert(
    fc.property(fc.array(step, { maxLength: 12, size: 'max' }), (steps) => {
      let start = 0;
      const hits = steps.map(([primer, gap]) => {
        start += gap;
        return { primer, start, end: start + 25, loss: 0 };
      });
      const segments = chooseSegments({ strands }, hits);
      const used = segments.flatMap(({ left, right }) => [left, right]);
      expect(new Set(used).size).toBe(used.length);
      expect(segments.every((segment) => insertLength(segment) > 0)).toBe(true);
      expect(segments.reduce((sum, segment) => sum + insertLength(segment), 0)).toBe(best(hits));
    }),
    { numRuns: 500 },
  );
});

test('searching at a cutoff equals filtering a wider search, which tuning relies on', () => {
  const random = seededRandom('filter');
  for (let read = 0; read < 60; read++) {
    const molecules = [0.05, 0.15, 0.3].map((rate) => molecule(random, 'PCS109', rate, 100));
    const text = Buffer.from(fuse(random, molecules));
    const cutoff = read / 59;
    const wide = findHits(protocol, text, 1).filter((hit) => hit.loss <= cutoff);
    expect(findHits(protocol, text, cutoff)).toEqual(wide);
  }
});

test('even the widest cutoff seldom adds a chance copy of a primer that is there', () => {
  const random = seededRandom('chance');
  const [ssp, vnp] = ['SSP', '-VNP'].map((name) => protocol.patterns.get(name)!.sequence);
  const text = Buffer.from(ssp + randomBases(random, 500_000) + vnp);
  const copies = findHits(protocol, text, 1).filter((hit) => /^(SSP|-VNP)$/.test(hit.primer));
  expect(copies.length).toBeLessThanOrEqual(2 + 5);
});

test('of two hits on the same bases the better stays; hits that just touch both stay', () => {
  const hit = (start: number, loss: number) => ({ primer: 'SSP', start, end: start + 26, loss });
  const [worse, better, touching, last] = [hit(0, 0.3), hit(3, 0.1), hit(26, 0.3), hit(30, 0.3)];
  expect(withoutOverlaps([worse, better, touching, last])).toEqual([better, touching]);
});

test('mean quality averages error rates, and the limit itself passes', () => {
  const read = (qualities: string) => ({ id: '', comment: '', bases: qualities, qualities });
  // Q40 and Q3 average to Q6.01 as error rates, and not to Q21.5.
  expect([6, 6.1].map((limit) => hasQuality(read('I$'), limit))).toEqual([true, false]);
  expect(hasQuality(read('('.repeat(999)), 7)).toBe(true);
  expect(hasQuality(read(''), 7)).toBe(false);
});

test('the tuning sample is even, and the same each time', async () => {
  async function* numbered() {
    for (let index = 0; index < 10_000; index++) {
      yield [{ id: '', comment: '', bases: String(index), qualities: '' }];
    }
  }
  const sample = await sampleReads(numbered(), 1000);
  expect(await sampleReads(numbered(), 1000)).toEqual(sample);
  expect(new Set(sample.map((read) => read.bases)).size).toBe(1000);
  const late = sample.filter((read) => Number(read.bases) >= 5000).length;
  expect(Math.abs(late - 500)).toBeLessThan(60);
});

function parse(text: string) {
  const parser = new FastqParser('x');
  const reads = text.split('\n').flatMap((line) => parser.take(line) ?? []);
  parser.finish();
  return reads;
}

test('FASTQ may be wrapped, have blank lines, and qualities that begin with @ or +', () => {
  expect(parse('\n@a\tb c\nAC\nGT\n+a\n@+\n+@\n\n@e\n\n+\n\n')).toEqual([
    { id: 'a', comment: 'b c', bases: 'ACGT', qualities: '@++@' },
    { id: 'e', comment: '', bases: '', qualities: '' },
  ]);
});

test('damaged FASTQ gives whole reads or an input error', () => {
  const whole = fastq('a x', 'ACGTACGT') + fastq('b', 'GGCC') + fastq('c', 'TTTTT');
  const edit = fc.tuple(
    fc.nat(whole.length),
    fc.nat(9),
    fc.string({ unit: 'binary', maxLength: 2 }),
  );
  fc.assert(
    fc.property(fc.array(edit, { minLength: 1, maxLength: 3 }), (edits) => {
      const text = edits.reduce(
        (t, [at, cut, put]) => t.slice(0, at) + put + t.slice(at + cut),
        whole,
      );
      try {
        return parse(text).every((read) => read.id && read.bases.length === read.qualities.length);
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { numRuns: 3000 },
  );
});

test('any text gives primer pairs or an input error', () => {
  fc.assert(
    fc.property(fc.string({ unit: fc.constantFrom(...'+-:,|A \n'), maxLength: 14 }), (text) => {
      try {
        return [...parsePairs('x', text).keys()].every((pair) => pair.split(',').length === 2);
      } catch (error) {
        return error instanceof InputError;
      }
    }),
    { numRuns: 3000 },
  );
});
