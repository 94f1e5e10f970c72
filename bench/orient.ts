// `foxtail orient` beside `pychopper -m edlib`, in CPU time, start-up included.
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { reverseComplement } from '../steps/lib/primers/bases.ts';
import { KITS } from '../steps/lib/primers/kits.ts';
import { seededRandom } from '../steps/lib/stats/random.ts';
import { grouped } from '../steps/lib/wording.ts';
import { bundle, cost, dataFile, times, withPeer, type Measurement } from './measurement.ts';

interface Run {
  seconds: number;
  headers: string[];
}

const BESIDE = '`pychopper -m edlib`';
const ERROR_RATE = 0.05;
const CASES = [
  { cutoff: 'at -q 0.35', reads: 40_000, flags: ['-q', '0.35'] },
  { cutoff: 'with the cutoff tuned', reads: 2000, flags: [] },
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

const HAS_PEER = ['sh', '-c', 'command -v pychopper'];

/** Runs both programs on one file. Each gives its CPU seconds and its reads' header lines. */
function runBoth(reads: string, flags: string[], scratch: string): [Run, Run] {
  const [found, statistics] = [join(scratch, 'found.fastq'), join(scratch, 'statistics.tsv')];
  const shared = ['-m', 'edlib', '-t', '1', '-S', statistics, ...flags, reads, found];
  const run = (command: string[]): Run => {
    const { seconds } = cost([...command, ...shared]);
    const lines = readFileSync(found, 'latin1').trimEnd().split('\n');
    return { seconds, headers: lines.filter((_, index) => index % 4 === 0) };
  };
  return [
    run([...bundle('foxtail'), 'orient']),
    run(['pychopper', '-r', join(scratch, 'report.pdf')]),
  ];
}

function agreementRow(scratch: string): Measurement {
  const row = {
    work: '`foxtail orient` on real SIRV reads, at -q 0.35',
    beside: BESIDE,
    target: '99%',
  };
  return withPeer(HAS_PEER, row, () => {
    const sirv = dataFile('cdna/sirv_pcs109.fastq');
    const [ours, theirs] = runBoth(sirv, ['-q', '0.35', '-z', '0'], scratch);
    const withoutRange = (header: string): string => header.slice(header.indexOf('|'));
    const strands = new Set(ours.headers.map(withoutRange));
    const same = theirs.headers.filter((header) => strands.has(withoutRange(header))).length;
    const exact = theirs.headers.filter((header) => ours.headers.includes(header)).length;
    return {
      result: `${same} of its ${theirs.headers.length} reads on the same strand`,
      detail: `${ours.headers.length} found; ${exact} with the same boundaries`,
    };
  });
}

export async function measure(scratch: string): Promise<Measurement[]> {
  const speeds = CASES.map(({ cutoff, reads, flags }) => {
    const work = `\`foxtail orient\` on ${grouped(reads)} simulated reads, ${cutoff}`;
    return withPeer(HAS_PEER, { work, beside: BESIDE, target: '5 times' }, () => {
      const fastq = join(scratch, 'reads.fastq');
      writeFileSync(fastq, makeFastq(reads));
      const [ours, theirs] = runBoth(fastq, ['-k', 'PCS114', ...flags], scratch);
      return {
        result: times(theirs.seconds / ours.seconds),
        detail:
          `${ours.seconds.toFixed(1)} s against ${theirs.seconds.toFixed(1)} s; ` +
          `${grouped(ours.headers.length)} and ${grouped(theirs.headers.length)} full-length reads`,
      };
    });
  });
  return [...speeds, agreementRow(scratch)];
}
