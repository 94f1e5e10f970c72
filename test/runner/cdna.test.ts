// Simulated cDNA through `foxtail run`, against the simulator's truth.
import { existsSync, readdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, test } from 'vitest';
import { openAlignments } from '../../steps/lib/formats/bam/open.ts';
import { KITS } from '../../steps/lib/primers/kits.ts';
import { openSignalFile } from '../../steps/lib/formats/signal/open.ts';
import { writeSlidingModels } from '../support/models.ts';
import { bundle, foxtail, readJsonFile, readTsv, scratch, succeeds } from '../support/run.ts';
import { plantedIn, SAMPLES, simulate, type Simulation } from '../support/simulated.ts';
import { naiveSlidingCalls } from './naive-sliding.ts';
import { turned } from '../support/sequences.ts';

type Row = Record<string, string>;

// With the simulator's outlines G raises the current of poly(A), C and U lower it, and poly(T) swaps C and G.
const MODELS = { polyA: { up: 'G', down: 'C' }, polyT: { up: 'C', down: 'G' } } as const;
const STRANDS = ['polyA', 'polyT'];

async function run(...flags: (string | number)[]) {
  const outdir = scratch();
  const { stderr } = await succeeds(foxtail(['run', ...flags, '--outdir', outdir]));
  const folders = readdirSync(join(outdir, 'samples')).map((name) => join(outdir, 'samples', name));
  const table = (name: string) => folders.flatMap((folder) => readTsv(join(folder, `${name}.tsv`)));
  return {
    log: stderr,
    outdir,
    qc: Object.fromEntries(
      folders.map((folder) => readJsonFile(join(folder, 'qc.json'))).map((qc) => [qc.sample, qc]),
    ),
    classes: table('read_classes'),
    residues: table('nonadenosine_residues'),
    details: table('read_details'),
    calls: table('calls'),
  };
}
type Result = Awaited<ReturnType<typeof run>>;

const share = <Item>(items: Item[], holds: (item: Item) => boolean) =>
  items.filter(holds).length / items.length;
const isCallable = (row: Row) => row.kind === 'normal' || row.kind === 'split';

let simulation: Simulation;
let models: string;
let sliding: Result;
let detector: Result;
const truthOf = (row: Row) => simulation.truth.get(row.readname)!;
const ofSample = (rows: Row[], sample: string) =>
  rows.filter((row) => truthOf(row).sample === sample);
const runSample = (sample: string, reads: string, ...flags: string[]) =>
  run('--sample', sample, '--reads', reads, '--pod5', simulation.file(sample, 'pod5'), ...flags);

beforeAll(async () => {
  simulation = await simulate(
    '--library',
    'cdna',
    '--reads',
    720,
    '--transcripts',
    6,
    '--cdna-residues',
    'outlines',
  );
  models = await writeSlidingModels(scratch(), MODELS.polyA, MODELS.polyT);
  sliding = await run('--input', simulation.sheet, '--cdna-models', models);
  detector = await run('--input', simulation.sheet, '--part-size', 50, '--model', 'builtin');
});

/** Each planted residue of one strand, with the call within 3 nt of it. */
function matchPlanted({ residues }: Result, strand: string) {
  const reads = [...simulation.truth.values()].filter(isCallable);
  return reads
    .filter((read) => read.tail_type === strand)
    .flatMap((read) =>
      plantedIn(read).map(({ base, position }) => {
        const isNear = (row: Row) => Math.abs(Number(row.est_nonA_pos) - position) <= 3;
        return { base, call: residues.find((row) => row.readname === read.read_id && isNear(row)) };
      }),
    );
}

describe.each(['sliding', 'detector'])('the %s route', (route) => {
  const result = () => (route === 'sliding' ? sliding : detector);

  test('accounts for every read, with tail_type last in both tables', () => {
    const { classes, residues, qc } = result();
    expect(classes.map((row) => row.readname).sort()).toEqual([...simulation.truth.keys()].sort());
    for (const rows of [classes, residues]) expect(Object.keys(rows[0]).at(-1)).toBe('tail_type');
    for (const row of residues) expect(row.tail_type).toBe(truthOf(row).tail_type);
    for (const row of classes) expect(row.class !== 'unclassified').toBe(isCallable(truthOf(row)));
    for (const sample of SAMPLES) {
      expect(qc[sample]).toMatchObject({ library: 'cdna', route, reads: 120 });
    }
  });

  test('orients trimmed reads by TS and untrimmed ones by primers', () => {
    for (const sample of SAMPLES) {
      const rows = ofSample(result().details, sample).filter((row) => isCallable(truthOf(row)));
      const evidence = sample.endsWith('2') ? 'primers' : 'TS';
      const isRight = (row: Row) =>
        row.tail_type === truthOf(row).tail_type && row.orientation_evidence === evidence;
      expect(share(rows, isRight)).toBeGreaterThanOrEqual(0.99);
      expect(share(rows, (row) => row.layout_agrees === 'TRUE')).toBeGreaterThanOrEqual(0.99);
      expect(result().qc[sample].orientation.evidence[evidence]).toBeGreaterThan(100);
    }
  });

  test.each(STRANDS)("puts %s residues at their distance from the 5' end", (strand) => {
    const planted = matchPlanted(result(), strand);
    expect(planted.length).toBeGreaterThan(60);
    expect(share(planted, ({ call }) => call !== undefined)).toBeGreaterThanOrEqual(0.9);
    // The tiny sliding models know only up and down, and so no U.
    const named = planted.filter(
      ({ base, call }) => call && (route === 'detector' || base !== 'U'),
    );
    expect(share(named, ({ base, call }) => call!.prediction === base)).toBeGreaterThanOrEqual(0.9);
  });

  test('says that it is exploratory only if it is', () => {
    const { log, qc } = result();
    const isExploratory = route === 'detector';
    expect(/exploratory/.test(log)).toBe(isExploratory);
    expect(qc.WT_1.exploratory).toBe(isExploratory);
    expect(/exploratory/.test(qc.WT_1.warnings.join())).toBe(isExploratory);
    expect(log).not.toMatch(/oriented/);
  });
});

test('the sliding route equals a naive version, call for call', async () => {
  let compared = 0;
  for (const sample of SAMPLES) {
    for (const name of readdirSync(simulation.file(sample, 'pod5'))) {
      const file = await openSignalFile(simulation.file(sample, 'pod5', name));
      const ids = Array.from({ length: file.readCount }, (_, row) => file.readId(row));
      for (const read of [...simulation.truth.values()].filter(isCallable)) {
        const row = ids.indexOf(read.signal_read_id);
        if (row < 0) continue;
        const signal = [...file.signal(row, 0, file.describe(row).sampleCount)];
        const [start, end, length] = [read.tail_start, read.tail_end, read.tail_length].map(Number);
        const type = read.tail_type as keyof typeof MODELS;
        const expected = naiveSlidingCalls(signal, { start, end, length, type }, MODELS[type]);
        const calls = sliding.calls.filter(
          (c) => c.readname === read.read_id && c.status === 'kept',
        );
        expect(calls.map((call) => [call.prediction, Number(call.signal_start) + 50])).toEqual(
          expected.map(({ base, centre }) => [base, centre]),
        );
        for (const [index, { from3p }] of expected.entries()) {
          expect(Math.abs(Number(calls[index].distance_from_3p) - from3p)).toBeLessThan(0.0051);
          expect(Math.abs(Number(calls[index].est_nonA_pos) + from3p - length)).toBeLessThan(
            0.0051,
          );
        }
        compared += calls.length;
      }
      file.close();
    }
  }
  expect(compared).toBe(sliding.residues.length);
  expect(compared).toBeGreaterThan(150);
});

test('split reads are placed exactly, before and since Dorado 2.1.0', async () => {
  const flags = ['--reads', 300, '--transcripts', 6, '--dorado-version', '2.1.0', '--unaligned'];
  const recent = await simulate('--library', 'cdna', ...flags);
  const cases = [
    [simulation, detector],
    [recent, await run('--input', recent.sheet)],
  ] as const;
  for (const [{ truth }, { details }] of cases) {
    const split = details.filter((row) => truth.get(row.readname)!.kind === 'split');
    expect(split.length).toBeGreaterThan(8);
    for (const row of split) {
      const { signal_read_id, tail_start, tail_end, tail_type } = truth.get(row.readname)!;
      expect(row).toMatchObject({ signal_read_id, tail_start, tail_end, tail_type });
    }
  }
});

/** A sample's BAM as SAM, with every read stored on the other strand and without any TS tag. */
async function flippedSam(sample: string) {
  const bam = (await openAlignments(simulation.file(sample, 'calls.bam')))!;
  // On a chromosome, where either strand may hold a gene.
  const lines = [bam.header.trimEnd(), '@SQ\tSN:chr1\tLN:100000'];
  for await (const records of bam.records()) {
    for (const record of records) {
      const { name, flags, contig, start, mapq } = record;
      const place = [
        name,
        flags ^ 0x10,
        contig === '*' ? '*' : 'chr1',
        start + 1,
        mapq,
        '*',
        '*',
        0,
        0,
      ];
      const tags = record.tags.toSam().filter((tag) => !tag.startsWith('TS:'));
      lines.push([...place, turned(record.sequence()), '*', ...tags].join('\t'));
    }
  }
  return write('flipped.sam', lines);
}

function write(name: string, lines: string[]) {
  const path = join(scratch(), name);
  writeFileSync(path, `${lines.join('\n')}\n`);
  return path;
}

const callsOf = (rows: Row[]) =>
  rows.map((row) => [row.readname, row.prediction, row.est_nonA_pos, row.tail_type].join()).sort();

test('the strand that a read is stored on does not matter', async () => {
  const { residues, qc } = await runSample('KO_2', await flippedSam('KO_2'), '--model', 'builtin');
  expect(callsOf(residues)).toEqual(callsOf(ofSample(detector.residues, 'KO_2')));
  expect(qc.KO_2.orientation).toEqual(detector.qc.KO_2.orientation);
});

test('with neither primers nor TS, the layout orients, and a warning says so', async () => {
  const { details, qc, log } = await runSample('KO_1', await flippedSam('KO_1'));
  const rows = details.filter((row) => isCallable(truthOf(row)));
  expect(share(rows, (row) => row.tail_type === truthOf(row).tail_type)).toBeGreaterThanOrEqual(
    0.99,
  );
  expect(qc.KO_1.orientation.evidence).toEqual({ layout: rows.length });
  expect(log).toMatch(/first chunk: .*only by where the tail lies/);
  expect(qc.KO_1.warnings.join()).toMatch(/only by where the tail lies.*--kit/);
});

const tailsOf = (sample: string) =>
  [...simulation.truth.values()].filter((row) => row.sample === sample && row.kind === 'normal');

test("a summary's reads are oriented by the tail's place, and never wrongly", async () => {
  const rows = tailsOf('KO_1').map((row) =>
    [row.read_id, row.tail_length, row.tail_start, row.tail_end].join('\t'),
  );
  const header = 'read_id\tpoly_tail_length\tpoly_tail_start\tpoly_tail_end';
  const { classes, qc } = await runSample('KO_1', write('summary.tsv', [header, ...rows]));
  const isRight = (row: Row) => row.tail_type === truthOf(row).tail_type;
  expect(share(classes, isRight)).toBeGreaterThan(0.9);
  expect(classes.filter((row) => !isRight(row) && row.comments !== 'UNO')).toEqual([]);
  expect(qc.KO_1.warnings.join()).toContain("give Dorado's BAM");
});

test('a Lachesis table brings its own strand, and gives the calls of the BAM', async () => {
  const tails = tailsOf('KO_1');
  const header =
    'readname contig position start_end leader_end adapter_end polya_end transcript_end ' +
    'read_rate polya_length qc_tag strand';
  const rows = tails.map((row, index) => {
    const [verdict, strand] = [
      index === 0 ? 'NOTFLAT' : 'PASS',
      row.tail_type === 'polyA' ? '+' : '-',
    ];
    const range = `${row.tail_start}.0 ${row.tail_end}.0`;
    return `${row.read_id} ${row.transcript} 0 1.0 2.0 ${range} 9.0 400 ${row.tail_length} ${verdict} ${strand}`;
  });
  const table = write(
    'lachesis.tsv',
    [header, ...rows].map((line) => line.replaceAll(' ', '\t')),
  );
  const { classes, residues, qc } = await runSample('KO_1', table, '--cdna-models', models);

  const passing = new Set(tails.slice(1).map((row) => row.read_id));
  expect(classes).toHaveLength(tails.length);
  expect(classes.filter((row) => row.class === 'unclassified')).toMatchObject([
    { readname: tails[0].read_id, comments: 'QCF', qc_tag: 'NOTFLAT' },
  ]);
  expect(qc.KO_1.orientation).toMatchObject({
    evidence: { table: passing.size },
    layoutDisagrees: 0,
  });
  expect(residues.length).toBeGreaterThan(20);
  expect(callsOf(residues)).toEqual(
    callsOf(sliding.residues.filter((row) => passing.has(row.readname))),
  );
});

test('swapped primers stop both runners before any work', async () => {
  const primers = write('primers.fa', ['>VNP', KITS.PCS114.ssp, '>SSP', KITS.PCS114.vnp]);
  const [outdir, flags] = [
    join(scratch(), 'out'),
    ['--input', simulation.sheet, '--primers', primers],
  ];
  for (const { status, stderr } of [
    await foxtail(['run', ...flags, '--outdir', outdir]),
    await bundle('sheet', [...flags, '--output', join(outdir, 'samples.json')]),
  ]) {
    expect(stderr).toContain('SSP and VNP seem to be swapped');
    expect(status).toBe(2);
  }
  expect(existsSync(outdir)).toBe(false);
});
