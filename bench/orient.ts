// `foxtail orient` beside `pychopper -m edlib`, in CPU time, start-up included.
import { spawnSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { reverseComplement } from '../steps/lib/primers/bases.ts';
import { KITS } from '../steps/lib/primers/kits.ts';
import { seededRandom } from '../steps/lib/random.ts';
import { grouped } from '../steps/lib/wording.ts';
import type { Measurement } from './measurement.ts';

const FOXTAIL = fileURLToPath(new URL('../dist/foxtail.mjs', import.meta.url));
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

/** User and system time of the command and its children, and the reads that it wrote. */
function timeRun(command: string[], scratch: string): { seconds: number; found: string } {
  const script = '"$@" reads.fastq found.fastq && times';
  const run = spawnSync('sh', ['-c', script, 'sh', ...command], {
    cwd: scratch,
    encoding: 'utf8',
    maxBuffer: 2 ** 28,
  });
  if (run.status !== 0) throw new Error(`${command.join(' ')} failed:\n${run.stderr}`);
  const times = [...run.stdout.matchAll(/(\d+)m([\d.]+)s/g)];
  const lines = readFileSync(join(scratch, 'found.fastq'), 'latin1').split('\n').length - 1;
  return {
    seconds: times.reduce((sum, [, minutes, rest]) => sum + 60 * Number(minutes) + Number(rest), 0),
    found: grouped(lines / 4),
  };
}

export async function measure(scratch: string): Promise<Measurement[]> {
  const hasPeer = spawnSync('sh', ['-c', 'command -v pychopper']).status === 0;
  return CASES.map(({ cutoff, reads, flags }) => {
    const row = {
      work: `\`foxtail orient\` on ${grouped(reads)} simulated reads, ${cutoff}`,
      beside: '`pychopper -m edlib`, one core',
      target: '5 times',
    };
    if (!hasPeer) return { ...row, result: 'not run: pychopper is not on the PATH' };
    writeFileSync(join(scratch, 'reads.fastq'), makeFastq(reads));
    const shared = ['-m', 'edlib', '-k', 'PCS114', '-t', '1', ...flags];
    const ours = timeRun([process.execPath, FOXTAIL, 'orient', ...shared], scratch);
    const theirs = timeRun(['pychopper', ...shared], scratch);
    return {
      ...row,
      result: `${(theirs.seconds / ours.seconds).toFixed(1)} times`,
      detail:
        `${ours.seconds.toFixed(1)} and ${theirs.seconds.toFixed(1)} CPU seconds; ` +
        `${ours.found} and ${theirs.found} full-length reads`,
    };
  });
}
