// `foxtail orient` beside pychopper with each of its two methods, in CPU time, start-up included.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { reverseComplement } from '../steps/lib/primers/bases.ts';
import { KITS } from '../steps/lib/primers/kits.ts';
import { seededRandom } from '../steps/lib/stats/random.ts';
import { grouped } from '../steps/lib/wording.ts';
import { bundle, cost, dataFile, times, withPeer, type Measurement } from './measurement.ts';

interface Setting {
  method: string;
  /** Tuned if absent. */
  cutoff?: string;
}

interface Run {
  seconds: number;
  headers: string[];
}

const ERROR_RATE = 0.05;
const SIMULATED = [
  { method: 'edlib', reads: 40_000, cutoff: '0.35' },
  { method: 'edlib', reads: 2000 },
  { method: 'phmm', reads: 4000, cutoff: '0.1' },
];
const REAL = [
  { method: 'edlib', cutoff: '0.35' },
  { method: 'phmm' },
  { method: 'phmm', cutoff: '0.1' },
];

/** PCS114 reads of about 1 kb, on both strands. */
function makeFastq(count: number): string {
  const random = seededRandom('bench', 'orient');
  const base = (): string => 'ACGT'[Math.floor(4 * random())]!;
  const bases = (length: number): string => Array.from({ length }, base).join('');
  const misread = (letter: string): string =>
    random() < ERROR_RATE ? ['', base(), letter + base()][Math.floor(3 * random())]! : letter;
  return Array.from({ length: count }, (_, index) => {
    const rna = bases(200 + Math.floor(1200 * random())) + 'A'.repeat(60);
    const sense = KITS.PCS114.ssp + rna + reverseComplement(KITS.PCS114.vnp);
    const strand = random() < 0.5 ? sense : reverseComplement(sense);
    const read = bases(40) + [...strand].map(misread).join('') + bases(15);
    return `@read${index}\n${read}\n+\n${'.'.repeat(read.length)}\n`;
  }).join('');
}

const peerProbe = ({ method }: Setting): string[] => [
  'sh',
  '-c',
  `command -v pychopper${method === 'phmm' ? ' && command -v nhmmscan' : ''}`,
];

/** Runs both programs on one file. Each gives its CPU seconds and its reads' header lines. */
function runBoth(
  reads: string,
  kit: string,
  { method, cutoff }: Setting,
  scratch: string,
): [Run, Run] {
  const [found, statistics] = [join(scratch, 'found.fastq'), join(scratch, 'statistics.tsv')];
  const flags = ['-m', method, '-k', kit, ...(cutoff ? ['-q', cutoff] : []), '-t', '1'];
  const shared = [...flags, '-S', statistics, '-r', join(scratch, 'report.pdf'), reads, found];
  const run = (command: string[]): Run => {
    const { seconds } = cost([...command, ...shared]);
    const lines = readFileSync(found, 'latin1').trimEnd().split('\n');
    return { seconds, headers: lines.filter((_, index) => index % 4 === 0) };
  };
  return [run([...bundle('foxtail'), 'orient']), run(['pychopper'])];
}

function heading(reads: string, { method, cutoff }: Setting): Pick<Measurement, 'work' | 'beside'> {
  return {
    work: `${reads}, ${cutoff ? `-q ${cutoff}` : 'tuned'}`,
    beside: `\`pychopper -m ${method}\``,
  };
}

const secondsOf = (ours: Run, theirs: Run): string =>
  `${ours.seconds.toFixed(1)} s against ${theirs.seconds.toFixed(1)} s`;

function realRow(setting: Setting, scratch: string): Measurement {
  const row = { ...heading('200 real SIRV reads', setting), target: '99%; 5 times' };
  return withPeer(peerProbe(setting), row, () => {
    const [ours, theirs] = runBoth(dataFile('cdna/sirv_pcs109.fastq'), 'PCS109', setting, scratch);
    const withoutRange = (header: string): string => header.slice(header.indexOf('|'));
    const strands = new Set(ours.headers.map(withoutRange));
    const same = theirs.headers.filter((header) => strands.has(withoutRange(header))).length;
    return {
      result: `${same} of its ${theirs.headers.length} reads on the same strand; ${times(theirs.seconds / ours.seconds)}`,
      detail: `${secondsOf(ours, theirs)}; ${ours.headers.length} found`,
    };
  });
}

function simulatedRow(setting: Setting & { reads: number }, scratch: string): Measurement {
  const row = {
    ...heading(`${grouped(setting.reads)} simulated reads`, setting),
    target: '5 times',
  };
  return withPeer(peerProbe(setting), row, () => {
    const fastq = join(scratch, 'reads.fastq');
    writeFileSync(fastq, makeFastq(setting.reads));
    const [ours, theirs] = runBoth(fastq, 'PCS114', setting, scratch);
    return {
      result: times(theirs.seconds / ours.seconds),
      detail:
        `${secondsOf(ours, theirs)}; ` +
        `${grouped(ours.headers.length)} and ${grouped(theirs.headers.length)} full-length reads`,
    };
  });
}

export async function* measure(scratch: string): AsyncGenerator<Measurement> {
  for (const setting of REAL) yield realRow(setting, scratch);
  for (const setting of SIMULATED) yield simulatedRow(setting, scratch);
}
