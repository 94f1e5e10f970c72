// A fault in one read labels that read, and the rest go on.
import { join } from 'node:path';
import { expect, test } from 'vitest';
import type { BamTag } from '../../steps/lib/formats/bam/write.ts';
import { readTsv, scratch, succeeds } from '../support/run.ts';
import { bamOf, call, contentsOf, HEADER, plainReads, pod5Of } from '../support/sample.ts';
import { positionOf, recordOf, sampleIn, startRun, TAIL } from '../support/sample.ts';
import { tailSignal, writeIn } from '../support/sample.ts';
import { damagePod5Read, testId } from '../support/signal.ts';

const UNMAPPED = { contig: undefined, cigar: undefined, mapq: 0 };
const { reads, records } = plainReads(24);
const ids = reads.map(({ read_id }) => read_id);
const pod5 = await pod5Of(reads);
const bam = bamOf(records);
const plain = await call(bam, pod5);

test('planted residues are called in their places, and plain tails are blank', () => {
  expect(plain.classes.map((row) => [row.readname, row.class, row.comments])).toEqual(
    ids.map((id, index) => (index % 2 ? [id, 'blank', 'MAU'] : [id, 'decorated', 'YAY'])),
  );
  expect(plain.residues).toHaveLength(12);
  for (const row of plain.residues) {
    expect(row).toMatchObject({ contig: 'tx1', prediction: 'G', polya_length: '80', qc_tag: '60' });
    const planted = positionOf(ids.indexOf(row.readname))!;
    expect(Math.abs(Number(row.est_nonA_pos) - planted)).toBeLessThanOrEqual(1);
  }
  for (const row of plain.calls) {
    const peak = TAIL.end - 30 * positionOf(ids.indexOf(row.readname))!;
    expect(Math.abs((+row.signal_start + +row.signal_end) / 2 - peak)).toBeLessThan(30);
    expect(+row.est_nonA_pos + +row.distance_from_3p).toBe(80);
  }
  expect(plain.log).toMatch(/12 +50(\.0)?% +decorated +YAY/);
  expect(plain.qc.warnings).toEqual([]);
});

test('threads, part size, the order of records and the zstd backend change no byte', async () => {
  const other = await call(bamOf(records.toReversed()), pod5, '--threads', 3, '--part-size', 5);
  expect(contentsOf(other.outdir)).toEqual(contentsOf(plain.outdir));
  process.env.FOXTAIL_ZSTD = 'wasm';
  const portable = await call(bam, pod5, '--threads', 1).finally(() => {
    delete process.env.FOXTAIL_ZSTD;
  });
  expect(contentsOf(portable.outdir)).toEqual(contentsOf(plain.outdir));
});

test('the first rule that holds labels a read, and each read appears once', async () => {
  const withTail = (changes: Partial<typeof TAIL>) => ({ ...TAIL, ...changes });
  const cases = [
    ['UNM unmapped', UNMAPPED, withTail({ length: 3 })],
    ['IRL no_tail_estimate', {}, { length: -1, start: -1, end: -1 }],
    ['IRL no_tail_estimate', { tags: [] }, TAIL],
    ['IRL short_tail', { mapq: 0 }, withTail({ length: 10, start: 0 })],
    ['BAC bad_coordinates', { mapq: 0 }, withTail({ start: 0 })],
    ['BAC bad_coordinates', {}, withTail({ end: TAIL.start })],
    ['BAC tail_beyond_signal', {}, withTail({ end: 4001 })],
    ['MAU no_candidate_window', {}, withTail({ length: 11 })],
    ['LMQ low_mapq', { mapq: 0 }, TAIL],
    ['MAU no_candidate_window', {}, withTail({ end: TAIL.start + 1 })],
    // Longer than the read's sequence, and than any byte or short.
    ['YAY decorated', {}, withTail({ length: 70_000 })],
    ['NSG not_in_signal_files', { name: testId('elsewhere') }, TAIL],
    ['NSG not_in_signal_files', { name: 'no-uuid' }, TAIL],
  ] as const;
  const given = cases.map(([, changes, tail], index) =>
    recordOf(ids[index], changes as object, tail),
  );
  const { classes, reasons, qc, log } = await call(bamOf(given), pod5);

  const comments = new Map(classes.map((row) => [row.readname, row.comments]));
  expect(classes).toHaveLength(cases.length);
  expect(given.map(({ name }) => `${comments.get(name)} ${reasons[name]}`)).toEqual(
    cases.map(([label]) => label),
  );
  expect(qc).toMatchObject({ reads: 13, classes: { decorated: 1, blank: 2, unclassified: 10 } });
  expect(log).toMatch(/2 reads \(15(\.4)?%\) found in no signal file/);
});

test('secondary, supplementary, duplex and repeated records count no read twice', async () => {
  const other = { ...TAIL, length: 33 };
  const extras = [
    recordOf(ids[0], { flag: 256 }, other),
    recordOf(ids[1], { flag: 2048 }, other),
    recordOf(`${ids[2]};${ids[3]}`, { tags: [['dx', 'i', 1]] }),
  ];
  const result = await call(bamOf([...extras, ...records, ...records.slice(0, 2)]), pod5);
  expect(result.classes).toEqual(plain.classes);
  expect(result.qc.skippedRecords).toEqual({
    secondary: 1,
    supplementary: 1,
    duplex: 1,
    duplicate: 2,
  });
  expect(result.log).toContain('2 duplicate records');
});

test('tags are read by name and type, in any order and width', async () => {
  const given = records.map((record, index) => {
    const tags: BamTag[] = [
      ['ts', 'A', '+'],
      ['pa', (['Bi', 'Bs'] as const)[index % 2], [0, TAIL.start, TAIL.end, -1, -1]],
      ['MM', 'Z', 'pt;pa'],
      ['ts', 'i', 900],
      ['pt', (['c', 'C', 's', 'S', 'i', 'I'] as const)[index % 6], TAIL.length],
    ];
    return { ...record, tags: index % 4 < 2 ? tags : tags.toReversed() };
  });
  expect((await call(bamOf(given), pod5)).residues).toEqual(plain.residues);
});

test("split reads are found in their parent's signal, also at offset 0", async () => {
  const parent = testId('parent');
  const samples = Int16Array.of(...tailSignal('first', 25), ...tailSignal('second', 55));
  const children = [0, 4000].map((offset) => {
    const record = recordOf(testId('child', offset));
    const own: BamTag[] = [
      ['pi', 'Z', parent],
      ['sp', 'i', offset],
    ];
    return { ...record, tags: [...(record.tags as BamTag[]), ...own] };
  });
  const result = await call(bamOf(children), await pod5Of([{ read_id: parent, samples }]));
  expect(
    result.residues.map((row) => [row.readname, Math.round(+row.est_nonA_pos / 5) * 5]),
  ).toEqual([
    [children[0].name, 25],
    [children[1].name, 55],
  ]);
  expect(result.details[1]).toMatchObject({ signal_read_id: parent, tail_start: '5000' });
});

test('an unaligned BAM is analysed, and reaches the analysis', async () => {
  const header = HEADER.filter((line) => !line.startsWith('@SQ'));
  const unaligned = records.map((record) => ({ ...record, ...UNMAPPED }));
  const result = await call(bamOf(unaligned, header), pod5);
  expect(result.classes).toEqual(
    plain.classes.map((row) => ({ ...row, contig: '*', qc_tag: '0' })),
  );
  expect(readTsv(join(result.outdir, 'analysis/merged.tsv.gz'))).toHaveLength(24);
});

test('a damaged signal row costs its own read alone', async () => {
  const damaged = await pod5Of(reads);
  await damagePod5Read(damaged, 4);
  const { reasons, log } = await call(bam, damaged);
  expect(reasons).toEqual({ ...plain.reasons, [ids[4]]: 'damaged_signal' });
  expect(log).toContain('1 read with damaged signal');
});

test('dropped calls stay in calls.tsv, with the reason', async () => {
  // At 3 nt, this tail's residue lies within 2 nt of an end.
  const edge = { read_id: testId('edge'), samples: tailSignal('edge', 8) };
  const signal = await pod5Of([edge, reads[0]]);
  const given = bamOf([recordOf(edge.read_id, {}, { ...TAIL, length: 12 }), records[0]]);
  const statuses = async (...flags: string[]) => {
    const { calls, classes } = await call(given, signal, ...flags);
    return calls.map(({ status }, index) => `${status} ${classes[index].comments}`);
  };
  expect(await statuses()).toEqual(['terminal MPU', 'kept YAY']);
  expect(await statuses('--no-qc')).toEqual(['kept YAY', 'kept YAY']);
  expect(await statuses('--min-probability', '1')).toEqual(['terminal MPU', 'low_probability MPU']);
});

test('a sample with no decorated read has valid tables and a report', async () => {
  const outdir = scratch();
  const blanks = bamOf(records.filter((_, index) => index % 2));
  await succeeds(startRun(blanks, pod5, outdir, '--prefix', 'day1', '--min_mapq', 60));
  const { residues, qc } = sampleIn(outdir, 's', 'day1_');
  expect(residues).toEqual([]);
  expect(qc).toMatchObject({ classes: { blank: 12 }, residues: { C: 0, G: 0, U: 0 } });
  expect(contentsOf(outdir, ['.'])['report.html']).toContain('</html>');
});

const REJECTED = ids.slice(0, 6);
const riserRows = (decision: string, some: string[]) =>
  some.map((id) => `1,${id},0.5,${decision}\n`);
const DECISIONS = {
  readfish: REJECTED.join('\n'),
  RISER: [
    'batch_start,read_id,prob_targets,decision\n',
    ...riserRows('try_again', ids),
    ...riserRows('reject', REJECTED),
    ...riserRows('accept', ids.slice(6)),
  ].join(''),
};

test.for(Object.entries(DECISIONS))(
  "%s's decisions are counted, and can exclude",
  async ([, text]) => {
    const end_reason = 'data_service_unblock_mux_change';
    const signal = await pod5Of(
      reads.map((read, index) => ({
        ...read,
        end_reason: index < 6 ? end_reason : 'signal_positive',
      })),
    );
    const flags = ['--decisions', writeIn(scratch(), 'decisions.txt', text)];
    const tally = { reads: 6, analysed: 6, decorated: 3, meanTailLength: 80 };
    const kept = await call(bam, signal, ...flags);
    expect(kept.classes).toEqual(plain.classes);
    expect(kept.qc).toMatchObject({
      decisions: { rejected: tally },
      endReasons: { [end_reason]: tally },
    });
    expect(kept.details[0]).toMatchObject({ end_reason, decision: 'rejected' });

    const { classes, qc } = await call(bam, signal, ...flags, '--exclude-rejected');
    const excluded = classes.filter((row) => row.comments === 'REJ');
    expect(excluded.map((row) => row.readname)).toEqual(REJECTED);
    expect(qc).toMatchObject({ reads: 24, residues: { G: 9 } });
  },
);
