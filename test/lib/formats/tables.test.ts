import fc from 'fast-check';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { readText } from '../../../steps/lib/files/text.ts';
import { Table, type Row } from '../../../steps/lib/formats/tables/read.ts';
import { redirectLog } from '../../../steps/lib/log.ts';
import { program, testNeeding } from '../../support/needs.ts';
import { execute, scratch, succeeds } from '../../support/run.ts';
import { workbookOf, zipOf } from '../../support/workbook.ts';

function fileOf(content: string | Buffer) {
  const path = join(scratch(), 'table');
  writeFileSync(path, content);
  return path;
}

async function lengthsIn(path: string) {
  const table = await Table.open(path, ['read']);
  const [read, length] = [table.require('read'), table.require('length')];
  const found = [];
  for await (const rows of table.rows()) {
    for (const row of rows) found.push([row.cells[read], table.number(row, length)]);
  }
  return found;
}

const ROWS = [
  ['a b', 79.771],
  ['007', 0.1],
  ['c', NaN],
];

describe('one table, saved in many ways', () => {
  test.each<[string, string | Buffer]>([
    ['decimal commas', 'read;length\na b;79,771\n007;0,1\nc;\n'],
    ['decimal commas between tabs', 'read\tlength\na b\t79,771\n007\t0,1\nc\tNA\n'],
    ['quoted decimal commas', 'read,length\na b,"79,771"\n007,"1,0E-1"\nc,NA\n'],
    ['numbered rows', 'read\tlength\n1\ta b\t79.771\n5\t007\t0.1\n3\tc\tNA\n'],
    ['named rows', '"read" "length"\n"x" "a b" 79.771\n"y" "007" 0.1\n"z" "c" NA\n'],
    ['a separator at the end of each row', 'read,length\na b,79.771,\n007,0.1,\nc,NA,\n'],
    [
      'a workbook with a title and a page of notes',
      workbookOf({
        Notes: [['Run on Monday']],
        Tails: [['Lengths'], [], ['read', 'length'], ROWS[0], ROWS[1], ['c']],
        Empty: [],
      }),
    ],
  ])('%s', async (_form, content) => {
    expect(await lengthsIn(fileOf(content))).toEqual(ROWS);
  });

  testNeeding([program('Rscript')], "each of R's writers", async () => {
    const cwd = scratch();
    const script = `t <- data.frame(read = c("a b", "007", "c"), length = c(79.771, 0.1, NA))
      write.table(t, "0"); write.csv(t, "1"); write.csv2(t, "2"); write.table(t, "3", sep = "\\t")
      write.table(t, "4", sep = "\\t", quote = FALSE, dec = ",")`;
    await succeeds(execute('Rscript', [fileOf(script)], { cwd }));
    for (const name of '01234') expect(await lengthsIn(join(cwd, name)), name).toEqual(ROWS);
  });
});

test.each<[string | Buffer, RegExp]>([
  ['read\tlength\na\t1,234\nb\t17\n', /line 2: length is "1,234", whose comma may part either/],
  ['read;length\na;1.234\nb;17,5\n', /line 2: length is "1.234", whose point may part thousands/],
  ['read;length\na;1.234,5\n', /not a plain number/],
  ['read,length\na,79,7\nb,60,1\n', /line 2: the row has 3 cells and the header has 2/],
  [workbookOf({ Old: [['read']], New: [['read']] }), /several worksheets.*"Old", "New"/],
  [workbookOf({ One: [['read']] }).subarray(0, 300), /no whole Excel workbook/],
  [zipOf({ 'content.xml': '<a/>' }), /no whole Excel workbook/],
  [Buffer.from('d0cf11e0a1b11ae1', 'hex'), /old \(.xls\)/],
])('what is ambiguous or damaged is refused with its cause (%#)', async (content, cause) => {
  await expect(lengthsIn(fileOf(content))).rejects.toThrow(cause);
});

describe('Windows-1252', () => {
  test('is read, with one warning that shows the guess', async () => {
    const logged: string[] = [];
    redirectLog((line) => logged.push(line));
    const path = fileOf(Buffer.from('group\n30\xb0C \x96 5 \xb5M \x80', 'latin1'));
    expect([await readText(path), await readText(path)]).toContain('group\n30°C – 5 µM €');
    expect(logged).toEqual([expect.stringContaining('which gives "30°C"')]);
  });

  test('is told from UTF-8 wherever a block of the file ends', async () => {
    redirectLog(() => {});
    const nearBorder = fc.integer({ min: 256 * 1024 - 4, max: 256 * 1024 + 1 });
    const ending = fc.constantFrom('é', 'é\n', 'éa', 'aé µ', '°C');
    const encoding = fc.constantFrom<BufferEncoding>('latin1', 'utf8');
    const property = fc.asyncProperty(nearBorder, ending, encoding, async (length, end, as) => {
      const text = await readText(fileOf(Buffer.from('x'.repeat(length) + end, as)));
      expect([text.length, text.slice(length)]).toEqual([length + end.length, end]);
    });
    await fc.assert(property, { numRuns: 120 });
  });

  test('mixed with UTF-8 is refused', async () => {
    const mixed = Buffer.concat([Buffer.from('30°C\n'), Buffer.from('37°C\n', 'latin1')]);
    await expect(readText(fileOf(mixed))).rejects.toThrow(/or it mixes them/);
  });
});

test('forEachRow gives the rows, lines, numbers and refusals of rows', async () => {
  const plain = ['a\t1\tx', 'b\t1.234\t', '', '\t\t', '\t2\ty', 'read\tlength\tnote', 'c\t3\tz\t'];
  const awkward = [' d \t2,5\tx', '"e\nf"\t4\ty', "'=g\t5\tz"];
  const faults = ['', '', '', 'h\t6', 'i\t7\tx\ty', '"j\t8\tx'];
  const lines = fc.oneof(
    fc.array(fc.constantFrom(...plain)),
    fc.array(fc.constantFrom(...plain, ...awkward)),
  );
  async function outcome(path: string, read: (table: Table, visit: (row: Row) => void) => unknown) {
    const table = await Table.open(path, ['read']);
    const found: unknown[] = [];
    const visit = (row: Row) => {
      found.push(row.line, ...row.cells);
      try {
        found.push(table.number(row, 1));
      } catch (error) {
        found.push(String(error));
      }
    };
    return Promise.resolve(read(table, visit)).then(() => found, String);
  }
  const property = fc.asyncProperty(lines, fc.constantFrom(...faults), async (body, last) => {
    const path = fileOf(['Title\tof\tit', 'read\tlength\tnote', ...body, last].join('\n'));
    const expected = await outcome(path, async (table, visit) => {
      for await (const rows of table.rows()) rows.forEach(visit);
    });
    expect(await outcome(path, (table, visit) => table.forEachRow(visit))).toEqual(expected);
  });
  await fc.assert(property, { seed: 4, numRuns: 300 });
});
