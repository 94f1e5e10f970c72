import fc from 'fast-check';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { describe, expect, test } from 'vitest';
import { InputError } from '../../steps/lib/errors.ts';
import { parseRdata } from '../../steps/lib/formats/rdata.ts';
import { isKept } from '../../steps/reclassify/rule.ts';
import { loadWhitelist } from '../../steps/reclassify/whitelist.ts';
import { dataFile, program, publicData, testNeeding } from '../support/needs.ts';
import { execute, scratch, succeeds } from '../support/run.ts';
import { analyseReads, damaged, fileOf, many, withServer } from '../support/analysis.ts';

test.each([
  // position, length, positions' 5% and mode, lengths' 5% and mode
  ['past a mode below the quantile', [4, 100, 3.5, 3, 60, 90], true],
  ['at that mode', [3, 100, 3.5, 3, 60, 90], false],
  ['past the mode, and over 4 past the quantile', [8, 100, 3, 5, 60, 90], true],
  ['past the mode, but only 4 past the quantile', [7, 100, 3, 5, 60, 90], false],
  ['a mode beyond the short tails', [2, 100, 3, 61, 60, 90], true],
  ['past both quantiles', [61, 100, 3, 3, 60, 90], true],
  ["at the lengths' quantile", [60, 100, 3, 3, 60, 90], false],
  ['in a short tail', [12, 49, 11, 11, 30, 40], true],
  ['in a tail of 50', [12, 50, 11, 11, 30, 40], false],
  ['in a short tail, with a quantile of 10', [12, 49, 10, 10, 30, 40], false],
  ['late in a short tail', [20, 49, 11, 11, 30, 40], false],
])('the rule: %s', (_, [position, length, low, mode, tailLow, tailMode], kept) => {
  expect(isKept(position, length, { low, mode }, { low: tailLow, mode: tailMode })).toBe(kept);
});

describe('a pile of calls next to the body', () => {
  const reads = [
    ...many(10, { contig: 'piled', calls: 'G4' }),
    { contig: 'piled', calls: 'C50:G4' },
    ...many(10, { contig: 'ten', calls: 'G4' }),
    ...many(11, { contig: 'AT1G53480.1', calls: 'U4' }),
  ];

  test('is removed and reported, unless it has ten calls or is whitelisted', async () => {
    const whitelist = fileOf('AT1G53480\n');
    const { findings, table } = await analyseReads([{ name: 's', reads }], { whitelist });
    expect(findings.reclassification).toEqual({
      calls: 33,
      removedCalls: 11,
      decoratedReads: 32,
      readsMadeBlank: 10,
      whitelist: { source: 'file', ids: 1, matched: 1 },
    });
    expect(table('reclassified/s/read_classes.tsv')[0]).toMatchObject({
      class: 'blank',
      comments: 'MPU',
    });
    expect(table('reclassified/s/removed_residues.tsv')).toHaveLength(11);
    expect(table('reclassified/s/nonadenosine_residues.tsv')).toHaveLength(22);
    expect(table('merged.tsv.gz')[10]).toMatchObject({ class: 'decorated', nonA_residues: 'C50' });
  });

  test('stays with --skip-reclassify', async () => {
    const { findings } = await analyseReads([{ name: 's', reads }], { skipReclassify: true });
    expect([findings.reclassification, findings.samples[0].decorated]).toEqual([undefined, 32]);
  });

  test('raises a warning without a whitelist that fits', async () => {
    const none = await analyseReads([{ name: 's', reads }]);
    expect(none.findings.warnings[0]).toContain('without a whitelist');
    const other = await analyseReads([{ name: 's', reads }], { whitelist: fileOf('NM_1.1') });
    expect(other.findings.warnings[0]).toContain('same ids');
  });
});

describe('whitelists', () => {
  const idsOf = async (options: Parameters<typeof loadWhitelist>[0]) => [
    ...(await loadWhitelist(options)).ids,
  ];

  test('a list of ids may have comments, quotes, versions and other columns', async () => {
    const whitelist = fileOf('\ufeff# mine\r\n"ENST00000398216.4",\r\n\r\n Tb927.1.450 ;\r\n');
    expect(await idsOf({ whitelist })).toEqual(['ENST00000398216', 'Tb927.1.450']);
  });

  test('a transcript FASTA gives those with over 80% A in their last 20', async () => {
    const fasta =
      `>in first\nCCCCC\nCCC${'A'.repeat(10)}\n${'a'.repeat(7)}\n` +
      `>out\n${'A'.repeat(30)}CCCC${'A'.repeat(16)}\n` +
      `>ENST00000000001.2|g|-|-|x|X|20|lncRNA|\n${'A'.repeat(20)}`;
    expect(await idsOf({ reference: fileOf(gzipSync(fasta)) })).toEqual(['in', 'ENST00000000001']);
  });

  test('a genome gives none', async () => {
    const reference = fileOf(`>chr1\n${`${'A'.repeat(80)}\n`.repeat(10_000)}`);
    expect((await loadWhitelist({ reference })).source).toBe('none');
  });

  testNeeding([publicData], "--species fetches ninetails' list once", async () => {
    const whitelist = dataFile('model/whitelist.RData');
    const counts = {
      mmusculus: 1035,
      hsapiens: 2464,
      athaliana: 24,
      scerevisiae: 14,
      celegans: 87,
      tbrucei: 29,
    };
    let requests = 0;
    await withServer(
      (_, response) => response.end(readFileSync(whitelist), () => requests++),
      async () => {
        for (const [species, count] of Object.entries(counts)) {
          const ids = await idsOf({ species });
          expect(ids).toHaveLength(count);
          expect(await idsOf({ species, whitelist })).toEqual(ids);
        }
        expect(await idsOf({ whitelist })).toContain('Tb11.v5.0841.1');
      },
    );
    expect(requests).toBe(1);
  });

  test('a download with the wrong checksum is refused', async () => {
    await withServer(
      (_, response) => response.end('<html>'),
      () =>
        expect(loadWhitelist({ species: 'hsapiens' })).rejects.toThrow(/SHA-256[^]*--whitelist/),
    );
  });
});

describe('RData', () => {
  const integers = (...values: number[]) => Buffer.from(new Int32Array(values).buffer).swap32();
  const chars = (text: string) =>
    Buffer.concat([integers(0x40009, text.length), Buffer.from(text)]);
  const header = Buffer.concat([Buffer.from('RDX2\nX\n'), integers(2, 0x40102, 0x20300)]);
  const named = Buffer.concat([integers(0x402, 1), chars('ids')]);
  const file = Buffer.concat([
    header,
    named,
    integers(16, 2),
    chars('a'),
    chars('bc'),
    integers(254),
  ]);

  testNeeding([program('Rscript')], 'reads what R saves, and names what it cannot', async () => {
    const cwd = scratch();
    const script = `a <- c(x = "one", y = NA); b <- c(z = "tw\\u00f6"); d <- data.frame(a)
      save(a, b, file = "v3"); save(a, b, file = "v2", version = 2, compress = FALSE)
      save(d, file = "frame"); save(a, file = "xz", compress = "xz")
      save(a, file = "ascii", ascii = TRUE); saveRDS(a, "rds")`;
    await succeeds(execute('Rscript', [fileOf(script)], { cwd }));
    const load = (name: string) => loadWhitelist({ whitelist: join(cwd, name) });
    for (const name of ['v2', 'v3']) expect([...(await load(name)).ids]).toEqual(['one', 'twö']);
    for (const name of ['frame', 'xz', 'ascii', 'rds']) {
      await expect(load(name)).rejects.toThrow(/one a line/);
    }
  });

  test('false lengths, deep nesting and bombs are refused', () => {
    expect(parseRdata(file, 'f')).toEqual(new Map([['ids', ['a', 'bc']]]));
    const nested = Array<Buffer>(20_000).fill(Buffer.concat([named, integers(0x210, 0)]));
    for (const bytes of [
      Buffer.concat([header, named, integers(16, 2 ** 31 - 1)]),
      Buffer.concat([header, named, integers(16, 1, 9, 2 ** 31 - 1)]),
      Buffer.concat([header, ...nested]),
      Buffer.concat(Array<Buffer>(70).fill(gzipSync(Buffer.alloc(2 ** 20)))),
    ]) {
      expect(() => parseRdata(bytes, 'f')).toThrow(InputError);
    }
  });

  test('a damaged file is read or refused clearly', () => {
    fc.assert(
      fc.property(fc.oneof(damaged(file), damaged(gzipSync(file))), (bytes) => {
        try {
          expect(parseRdata(bytes, 'f').size).toBeLessThanOrEqual(1);
        } catch (error) {
          expect(error).toBeInstanceOf(InputError);
        }
      }),
      { numRuns: 3000 },
    );
  });
});
