import fc from 'fast-check';
import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeEach, describe, expect, test } from 'vitest';
import { InputError } from '../../steps/lib/errors.ts';
import { redirectLog } from '../../steps/lib/log.ts';
import { folderName } from '../../steps/sheet/folder.ts';
import { loadSamples, type SheetOptions } from '../../steps/sheet/load.ts';
import { dataFile, publicData, testNeeding } from '../support/needs.ts';
import { bundle, readJsonFile, scratch, succeeds } from '../support/run.ts';
import { workbookOf } from '../support/workbook.ts';

const folder = scratch();
const at = (name: string) => join(folder, name);
for (const name of ['a.bam', 'b.bam', 'c.tsv', 'r.tsv']) writeFileSync(at(name), 'x');
mkdirSync(at('pod5'));

let logged: string[] = [];
redirectLog((line) => logged.push(line));
beforeEach(() => void (logged = []));

function load(text: string | Buffer, name = 'sheet.csv', options: SheetOptions = {}) {
  writeFileSync(at(name), text);
  return loadSamples({ input: at(name), ...options });
}

async function refusal(loading: Promise<unknown>) {
  const error = await loading.catch((caught) => caught);
  expect(error).toBeInstanceOf(InputError);
  return (error as InputError).message;
}

const HEADER = 'sample,group,reads,pod5';
const CLEAN = `${HEADER},dose\n007,no,a.bam,pod5,1.10\nKO é,KO,b.bam,pod5,\n`;
const EXPECTED = [
  {
    name: '007',
    folder: '007',
    columns: { group: 'no', dose: '1.10' },
    runs: [{ reads: at('a.bam'), signal: at('pod5') }],
  },
  {
    name: 'KO é',
    folder: 'KO%20%C3%A9',
    columns: { group: 'KO', dose: '' },
    runs: [{ reads: at('b.bam'), signal: at('pod5') }],
  },
];
const CONFIG = `shared: &shared
  pod5_dir: pod5/
samples:
  first:
    sample_name: 007
    group: no
    dorado_summary: a.bam
    dose: 1.10
    <<: *shared
  KO é:
    group: KO
    dorado_summary: b.bam
    <<: *shared
`;

describe('forms of one sheet', () => {
  const legacy = CONFIG.replace('pod5_dir: pod5/', 'workspace: pod5\n  seq_summary: gone.txt');
  test.each<[string, string, string | Buffer]>([
    ['CSV', 's.csv', CLEAN],
    ['TSV', 's.tsv', CLEAN.replaceAll(',', '\t')],
    [
      'semicolons, BOM, CRLF',
      's.csv',
      `\ufeff${CLEAN.replaceAll(',', ';').replaceAll('\n', '\r\n')}`,
    ],
    ['UTF-16', 's.txt', Buffer.from(`\ufeff${CLEAN.replaceAll(',', '\t')}`, 'utf16le')],
    ['a title, blank rows, a note', 's.csv', `Samples,,\n,,\n${CLEAN},,,,\n# checked\n`],
    ['a no-break space, a combining accent', 's.csv', CLEAN.replace(' é', '\u00a0e\u0301')],
    ['a title that names a column', 's.csv', `Sample,,,,\n${CLEAN}`],
    [
      'other case and spaces',
      's.csv',
      CLEAN.replace(HEADER, 'Sample Name,GROUP,Reads,POD5').replaceAll(',', ' , '),
    ],
    [
      'quotes and empty last columns',
      's.csv',
      CLEAN.replace(/[^,\n]+/g, '"$&"').replaceAll('\n', ',,\n'),
    ],
    ["R's row names", 's.txt', CLEAN.replace('\n007', '\n1,007').replace('\nKO', '\n2,KO')],
    [
      "R's row names under an empty heading",
      's.csv',
      `,${CLEAN.replace('\n007', '\n1,007').replace('\nKO', '\n2,KO')}`,
    ],
    [
      'a workbook',
      's.xlsx',
      workbookOf({
        Notes: [['Run on Monday']],
        Samples: CLEAN.split('\n').map((line) => line.split(',')),
      }),
    ],
    ['Sample ID', 's.csv', CLEAN.replace('sample', 'Sample ID')],
    ["ninetails' Dorado config", 'config.yml', CONFIG],
    ["ninetails' legacy config", 'config.yml', legacy.replaceAll('dorado_summary', 'polya_path')],
    ['YAML under any name', 'config', CONFIG],
    [
      'a YAML list',
      's.yaml',
      '- {sample: 007, group: no, reads: a.bam, pod5: pod5, dose: 1.10}\n' +
        '- {sample: KO é, group: KO, reads: b.bam, pod5: pod5, dose: ~, barcode: null}',
    ],
  ])('%s', async (_form, name, text) => {
    expect(await load(text, name)).toEqual(EXPECTED);
    expect(logged).toEqual([]);
  });
});

describe('rows', () => {
  test('a repeated sample is several runs, and an exact repeat counts once', async () => {
    const [sample, ...others] = await load(
      `${HEADER},barcode,library\nx,WT,a.bam,pod5,barcode01,\nx,,b.bam,pod5,,cDNA\nx,WT,b.bam,pod5,,`,
    );
    expect(others).toEqual([]);
    expect(sample).toMatchObject({ columns: { group: 'WT' }, library: 'cdna' });
    expect(sample.runs).toEqual([
      { reads: at('a.bam'), signal: at('pod5'), barcode: 'barcode01' },
      { reads: at('b.bam'), signal: at('pod5') },
    ]);
    expect(logged).toEqual([expect.stringContaining('line 4 is a repeat')]);
  });

  test('finished tables win over signal, and mix with other samples', async () => {
    const samples = await load(
      `${HEADER},class_path,residue_path\nold,WT,gone,gone,c.tsv,r.tsv\nnew,KO,a.bam,pod5,NA,NA`,
    );
    expect(samples[0]).toMatchObject({
      runs: [],
      tables: { classes: at('c.tsv'), residues: at('r.tsv') },
      signalToView: at('gone'),
    });
    expect(samples[1].tables).toBeUndefined();
  });

  test('Condition stands in for group, and stays a covariate', async () => {
    const [alone] = await load('sample,Condition,reads,pod5\nx,WT,a.bam,pod5');
    expect(alone.columns).toEqual({ group: 'WT', Condition: 'WT' });
    const [beside] = await load(`${HEADER},condition,sample_id\nx,WT,a.bam,pod5,hot,p7`);
    expect(beside).toMatchObject({ name: 'x', columns: { group: 'WT', sample_id: 'p7' } });
  });

  test("in MinKNOW's sheet the alias names the sample, on any number of flow cells", async () => {
    const samples = await load(
      [
        'flow_cell_id,sample_id,alias,barcode,group,reads,pod5',
        'F1,pool,WT_a,barcode01,WT,a.bam,pod5',
        'F1,pool,KO_a,barcode02,KO,a.bam,pod5',
        'F2,pool,WT_a,barcode01,WT,b.bam,pod5',
      ].join('\n'),
    );
    expect(
      samples.map(({ name, runs, columns }) => [name, runs.length, columns.flow_cell_id]),
    ).toEqual([
      ['WT_a', 2, 'F1+F2'],
      ['KO_a', 1, 'F1'],
    ]);
  });

  test('labels that the tables must guard are warned of', async () => {
    const samples = await load(`${HEADER},dose\nx,-Dox,a.bam,pod5,-1\ny,+Dox,b.bam,pod5,+`);
    expect(samples.map(({ columns }) => columns.group)).toEqual(['-Dox', '+Dox']);
    expect(logged).toEqual([expect.stringContaining("write them as '-Dox, '+Dox.")]);
  });

  test('--library fills in only where a row names none', async () => {
    const text = `${HEADER},library\nx,,a.bam,pod5,drs\ny,,b.bam,pod5,`;
    const samples = await load(text, 's.csv', { library: 'cdna' });
    expect(samples.map((sample) => sample.library)).toEqual(['drs', 'cdna']);
  });

  test('every bad row is reported at once', async () => {
    const message = await refusal(
      load(
        [
          `${HEADER},library,batch,class_path,Contig`,
          'a,WT,a.bam,pod5,,1',
          ',WT,a.bam,pod5',
          'b,WT,*.bam,pod5',
          'c,WT,a.bam,',
          'd,WT,,pod5,rna',
          'a,KO,b.bam,pod5,,2',
          'A,KO,b.bam,pod5',
          'e,KO,,,,,pod5',
          'f,KO,b.bam,pod5,,,,,stray',
          '"g\th",KO,b.bam,pod5',
        ].join('\n'),
      ),
    );
    for (const expected of [
      /has 12 problems/,
      /"Contig" has the name of a column of the results/,
      /line 3: the sample has no name/,
      /line 4: reads: .*no such file.*Wildcards/,
      /line 6: library is "rna"/,
      /line 6: "reads" is missing/,
      /line 7: "a" has group "KO" here and "WT" in line 2/,
      /line 7: "a" has batch "2"/,
      /line 8: "A" and "a" \(line 2\) differ only in case/,
      /line 9: class_path: .* is a folder/,
      /line 9: residue_path is missing/,
      /line 10: "stray" stands under no heading/,
      /line 11: sample holds a line break, tab/,
    ]) {
      expect(message).toMatch(expected);
    }
  });

  test.each([
    [`${HEADER}\n`, /lists no sample/],
    ['label,bam\nx,a.bam', /no header row/],
    [`${HEADER},Group\nx,WT,a.bam,pod5,KO`, /Two columns are named group/],
    [`${HEADER},fast5\nx,WT,a.bam,pod5,b.bam`, /pod5 and fast5 mean the same/],
    [`${HEADER},nonA_2\nx,WT,a.bam,pod5,1`, /"nonA_2" has the name/],
    ['sample,class_path,residue_path\nx,c.tsv,r.tsv\nx,c.tsv,r.tsv', /has one row/],
  ])('refuses %j', async (text, expected) => {
    expect(await refusal(load(text))).toMatch(expected);
  });

  test('warns of likely slips', async () => {
    await load(`${HEADER}\nx,WT,a.bam,pod5\ny,wt,a.bam,pod5\nz,,b.bam,pod5`);
    expect(logged.join('\n')).toMatch(/No group .*"z".*\n.*only in case.*\n.*"x" and "y" both/);
  });

  test('a column named __proto__ is a covariate like any other', async () => {
    const [sample] = await load(`${HEADER},__proto__\n__proto__,WT,a.bam,pod5,=1+1`);
    expect(Object.entries(sample.columns)).toEqual([
      ['group', 'WT'],
      ['__proto__', '=1+1'],
    ]);
  });
});

describe('paths', () => {
  test('URLs are left alone', async () => {
    const [sample] = await load(`${HEADER}\nx,,s3://bucket/a b.bam,gs://bucket/run/`);
    expect(sample.runs).toEqual([{ reads: 's3://bucket/a b.bam', signal: 'gs://bucket/run/' }]);
  });

  test.each([
    ['s3://bucket/my project/sheets/s.csv', 's3://bucket/my project/a.bam'],
    ['s3://bucket/s.csv', 's3://bucket/a.bam'],
    ['/project/sheets/s.csv', '/project/a.bam'],
    ['file:///project/sheets/s.csv', '/project/a.bam'],
  ])('relative paths start at the origin %s', async (origin, reads) => {
    const text = `${HEADER}\nx,,../a.bam,/data/pod5`;
    const [sample] = await load(text, 's.csv', { origin, noPathCheck: true });
    expect(sample.runs).toEqual([{ reads, signal: '/data/pod5' }]);
  });

  test('folders are safe, short, and different for different names', () => {
    const unit = fc.constantFrom(...'./\\%-aA é$\'"<*\u{1f98a}');
    const name = fc.oneof(
      fc.string({ unit, minLength: 1, maxLength: 3 }),
      fc.string({ unit, minLength: 30, maxLength: 200 }),
    );
    fc.assert(
      fc.property(name, name, (one, other) => {
        const encoded = folderName(one);
        expect(encoded).toMatch(/^[\w%][\w%.-]{0,119}(?<!\.)$/);
        expect(encoded === folderName(other)).toBe(one === other);
        expect(folderName(`${one}1`)).not.toBe(folderName(`${one}2`));
        if (!encoded.includes('%-')) expect(decodeURIComponent(encoded)).toBe(one);
      }),
      { numRuns: 500 },
    );
  });
});

describe('YAML limits', () => {
  const laughs = Array.from({ length: 40 }, (_, n) => `a${n + 1}: &a${n + 1} [*a${n}, *a${n}]`);
  test.each([
    ['deep nesting', `samples: ${'['.repeat(5000)}`, /cannot be read as YAML/],
    ['doubling aliases', `a0: &a0 x\n${laughs.join('\n')}\nsamples: *a40`, /entry 1: expected/],
    ['many aliases', `a: &a x\nsamples: [${'*a,'.repeat(20_000)}]`, /alias/i],
    ['a repeated key', 'samples:\n  a: {group: x}\n  a: {group: y}', /line 3.*duplicate/],
    ['a list of paths', 'samples:\n  a:\n    reads: [a.bam, b.bam]', /reads takes one value/],
    ['no samples', 'outdir: results', /no list of samples/],
  ])('%s', async (_case, text, expected) => {
    expect(await refusal(load(text, 's.yml'))).toMatch(expected);
  });
});

test('a damaged sheet is read or clearly refused', async () => {
  const edit = fc.tuple(
    fc.nat(),
    fc.nat(5),
    fc.string({ unit: fc.constantFrom(...',;"\n\t :-[]{}&*!?|#\0é') }),
  );
  await fc.assert(
    fc.asyncProperty(fc.boolean(), fc.array(edit, { minLength: 1 }), async (isYaml, edits) => {
      const text = edits.reduce(
        (so, [place, cut, added]) =>
          so.slice(0, place % (so.length + 1)) + added + so.slice((place % (so.length + 1)) + cut),
        isYaml ? CONFIG : CLEAN,
      );
      const outcome = await load(text, isYaml ? 'f.yml' : 'f.csv').catch((error) => error);
      if (!Array.isArray(outcome)) expect(outcome).toBeInstanceOf(InputError);
    }),
    { numRuns: 400 },
  );
});

describe('one sample from options', () => {
  test('is named after its reads, or its signal', async () => {
    const [fromReads] = await loadSamples({ reads: at('a.bam'), fast5: at('pod5') });
    expect(fromReads).toEqual({ ...EXPECTED[0], name: 'a', folder: 'a', columns: { group: '' } });
    const [fromSignal] = await loadSamples({ pod5: `${at('pod5')}/`, findTails: true });
    expect(fromSignal).toMatchObject({ name: 'pod5', runs: [{ signal: at('pod5') }] });
    expect(fromSignal.runs[0].reads).toBeUndefined();
  });

  test.each<[SheetOptions, RegExp]>([
    [{}, /No input/],
    [{ pod5: 'a' }, /--find-tails/],
    [{ reads: 'a', pod5: 'b', fast5: 'c' }, /Keep one/],
    [{ input: 'a', sample: 'b' }, /--input and --sample/],
    [{ pod5: at('pod5'), findTails: true, library: 'cdna' }, /for direct RNA/],
    [{ reads: at('gone'), pod5: at('lost') }, /reads: .*gone.*\n.*pod5: .*lost/],
  ])('refuses %j', async (options, expected) => {
    expect(await refusal(loadSamples(options))).toMatch(expected);
  });
});

test('the program writes samples.json, or exits with status 2', async () => {
  writeFileSync(at('good.csv'), CLEAN);
  await succeeds(bundle('sheet', ['--input', at('good.csv'), '--output', at('samples.json')]));
  expect(readJsonFile(at('samples.json'))).toEqual({ formatVersion: 1, samples: EXPECTED });
  const outcome = await bundle('sheet', ['--input', at('a.bam'), '--output', at('no.json')]);
  expect(outcome.status).toBe(2);
  expect(outcome.stderr).not.toContain('    at ');
});

testNeeding([publicData], 'a ninetails config of finished tables', async () => {
  const samples = await loadSamples({ input: dataFile('simulated-tables/config.yml') });
  expect(samples.map((sample) => sample.columns.group).join()).toBe('WT,WT,WT,KO,KO,KO');
  expect(samples[3].tables?.classes).toBe(dataFile('simulated-tables/KO_1_read_classes.tsv'));
});
