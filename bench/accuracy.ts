// The three callers side by side: the table of docs/accuracy.md.
import { join } from 'node:path';
import { wilsonInterval } from '../steps/lib/stats/shares.ts';
import { basesOf, CALLERS, callWithEach, modelOf, readRows } from './accuracy/runs.ts';
import type { Called, Row } from './accuracy/runs.ts';
import { SCENARIOS, simulateOnRealNoise } from './accuracy/simulated.ts';
import { copiedReads } from './calling/datasets.ts';
import { runCommand } from './calling/stages.ts';
import { cost, dataFile, microseconds } from './measurement.ts';

const TIMED_READS = 21_000;
/** A call stands for one of the authors' if it lies this near, counted from the tail's 3' end. */
const SAME_PLACE_NT = 5;

function share(outcomes: boolean[]): string {
  const count = outcomes.filter(Boolean).length;
  const percent = (value: number): string => (100 * value).toFixed(value < 0.05 ? 1 : 0);
  const interval = wilsonInterval(count, outcomes.length).map(percent).join(' to ');
  return `${percent(count / outcomes.length)}% (${interval}), ${count}/${outcomes.length}`;
}

function line<Result>(
  title: string,
  results: Result[],
  judge: (result: Result) => boolean[],
  target = '',
): string[] {
  return [title, ...results.map((result) => share(judge(result))), target];
}

const isDecorated = (called: Called): boolean[] =>
  [...called.values()].map(({ calls }) => calls.length > 0);

function graftLines(scratch: string): string[][] {
  const input = ['--reads', dataFile('truth/grafts.txt'), '--pod5', dataFile('truth/grafts.pod5')];
  const results = callWithEach(input, scratch);
  const truth = readRows(dataFile('truth/grafts.tsv'));
  const areRight = (rows: Row[]) => (called: Called) =>
    rows.map((row) => basesOf(called.get(row.read_id!)) === row.base);
  const sureCalls = (called: Called): boolean[] =>
    truth.flatMap(({ read_id, base }) =>
      (called.get(read_id!)?.calls ?? [])
        .filter((call) => Number(call[`p_${call.prediction}`]) >= 0.9)
        .map(({ prediction }) => prediction === base),
    );
  return [
    line('Grafts: one call, of the right base', results, areRight(truth), '86%'),
    ...[...'CGU'].map((base) =>
      line(`Grafts of ${base}`, results, areRight(truth.filter((row) => row.base === base))),
    ),
    line(
      'Grafts: calls with a probability of 0.9 or more that name the right base',
      results,
      sureCalls,
    ),
  ];
}

function spikeInLines(scratch: string): string[][] {
  const sets = {
    drs: ['--reads', dataFile('drs/aligned_summary.txt'), '--pod5', dataFile('drs')],
    legacy: [
      '--reads',
      dataFile('legacy/nanopolish_output.tsv'),
      '--fast5',
      dataFile('legacy/basecalled_test.fast5'),
    ],
  };
  const fromEnd = (call: Row): number => Number(call.polya_length) - Number(call.est_nonA_pos);
  const [rna004, rna002] = Object.entries(sets).map(([name, input]) => {
    const theirs = readRows(dataFile(`../expected/${name}/nonadenosine_residues.tsv`));
    return callWithEach(input, scratch).map((called) =>
      theirs.map((their) =>
        (called.get(their.readname!)?.calls ?? []).some(
          (call) =>
            call.prediction === their.prediction &&
            Math.abs(fromEnd(call) - fromEnd(their)) <= SAME_PLACE_NT,
        ),
      ),
    );
  });
  const both = rna004!.map((found, caller) => [...found, ...rna002![caller]!]);
  return [
    line(
      'The authors’ calls on their spike-ins, found with the same base',
      both,
      (found) => found,
      '85%',
    ),
    line('Of those, RNA004', rna004!, (found) => found),
    line('Of those, RNA002', rna002!, (found) => found),
  ];
}

function cdnaLines(scratch: string): string[][] {
  const file = (name: string): string => dataFile(`../cases/tails/${name}`);
  const results = callWithEach(['--reads', file('cdna.sam'), '--pod5', file('cdna.pod5')], scratch);
  const truth = readRows(file('cdna-truth.tsv'));
  const hasResidue = ({ base }: Row): boolean => /^[CGU]$/.test(base!);
  const named = (strand: string) => (called: Called) =>
    truth
      .filter((row) => hasResidue(row) && row.tail_type === strand)
      .map((row) => basesOf(called.get(row.read_id!)) === row.base);
  const decorated = (called: Called): boolean[] =>
    truth.filter((row) => !hasResidue(row)).map((row) => basesOf(called.get(row.read_id!)) !== '');
  return [
    line('Simulated cDNA, poly(A): named rightly', results, named('polyA'), '85%'),
    line('Simulated cDNA, poly(T): named rightly', results, named('polyT'), '85%'),
    line('Simulated cDNA: empty tails called decorated', results, decorated, '3% at most'),
  ];
}

async function simulatedLines(found: Called, scratch: string): Promise<string[][]> {
  const { input, truth } = await simulateOnRealNoise(
    dataFile('truth/pure-a/eligos.pod5'),
    found,
    scratch,
  );
  const results = callWithEach(input, scratch);
  return Object.keys(SCENARIOS).map((title) => {
    const own = truth.filter(({ scenario }) => scenario === title);
    const areRight = (called: Called): boolean[] =>
      own.map(({ name, bases }) => basesOf(called.get(name)) === bases);
    return line(
      `Simulated on real noise: ${title}`,
      results,
      areRight,
      title === 'two adjacent residues' ? '50%' : '',
    );
  });
}

/** Most of these reads have a residue, which is the dearest case for every caller. */
async function timeLine(scratch: string): Promise<string[]> {
  const dataset = await copiedReads(join(scratch, 'timed'), TIMED_READS);
  const cells = CALLERS.map((caller) => {
    const command = runCommand(dataset, join(scratch, `timed-${caller}`));
    return microseconds(
      cost([...command, '--model', modelOf(caller), '--threads', 1]).seconds,
      TIMED_READS,
    );
  });
  return ['CPU time for a real RNA004 read, whole run', ...cells, 'twice builtin at most'];
}

export async function tabulate(scratch: string): Promise<string[][]> {
  const find = (path: string): Called[] =>
    callWithEach(['--find-tails', '--pod5', dataFile(path)], scratch);
  const pure = find('truth/pure-a');
  return [
    ['Share (95% interval), count', ...CALLERS, 'Target for pore'],
    line(
      'Real pure-A tails called decorated',
      pure,
      isDecorated,
      '1.2% at most, and under half of published',
    ),
    ...graftLines(scratch),
    ...spikeInLines(scratch),
    line(
      'Real mixed in vitro tails called decorated (no truth)',
      find('truth/ivt-mixed.pod5'),
      isDecorated,
    ),
    ...(await simulatedLines(pure[0]!, scratch)),
    ...cdnaLines(scratch),
    await timeLine(scratch),
  ];
}
