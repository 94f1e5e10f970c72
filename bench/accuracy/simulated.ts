// Residues with the levels of the whole RNA002 table, added to real quiet tails.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Pod5File } from '../../steps/lib/formats/pod5/reader.ts';
import { Pod5Writer, type NewRead } from '../../steps/lib/formats/pod5/writer.ts';
import { seededRandom, type Random } from '../../steps/lib/stats/random.ts';
import { randomUuid } from '../../steps/tools/simulate/draw.ts';
import { gamma, normal } from '../analysis/draws.ts';
import { dataFile } from '../measurement.ts';
import { readRows, type Called } from './runs.ts';

interface Scenario {
  /** In the order of time; N is C, G or U at random. */
  motif: string;
  /** The shape of the dwells' gamma: 3 gives a spread of 58% of the mean. */
  shape?: number;
  /** Bases of A between the residue and one end of the tail. By default it lies in the middle. */
  fromAdapter?: number;
  fromBody?: number;
}

export const SCENARIOS = {
  'one residue': { motif: 'N' },
  'one residue, dwells spread by 100%': { motif: 'N', shape: 1 },
  'two adjacent residues': { motif: 'NN' },
  'two residues with five A between': { motif: 'NAAAAAN' },
  'three adjacent residues': { motif: 'NNN' },
  'one residue 3 nt from the adapter': { motif: 'N', fromAdapter: 3 },
  'one residue 15 nt from the transcript': { motif: 'N', fromBody: 15 },
  'one residue 10 nt from the transcript': { motif: 'N', fromBody: 10 },
  'one residue 5 nt from the transcript': { motif: 'N', fromBody: 5 },
} satisfies Record<string, Scenario>;

const READS_EACH = 300;
const SAMPLES_PER_BASE = 30;
const SHORTEST_HOST = 1500;
const KMER = 5;
const PLAIN = 'A'.repeat(KMER);
const VISIT_SPREAD_PA = 1;
/** The share of a step that the amplifier follows in one sample. */
const RESPONSE = 0.6;
const QUIET = { samples: 31, picoamperes: 5, edge: 100 };

interface Host {
  record: NewRead;
  samples: Int16Array;
  start: number;
  end: number;
  scale: number;
  /** The tail's, in pA. */
  level: number;
}

const medianOf = (samples: Int16Array): number => samples.toSorted()[samples.length >> 1]!;

function isQuiet({ samples, start, end, scale }: Host): boolean {
  const middle = medianOf(samples.subarray(start, end));
  for (let at = start + QUIET.edge; at < end - QUIET.edge; at += QUIET.samples >> 1) {
    const local = medianOf(samples.subarray(at, at + QUIET.samples));
    if (Math.abs(local - middle) * scale > QUIET.picoamperes) return false;
  }
  return true;
}

/** Chosen by their signal alone, never by what a caller made of them. */
async function quietHosts(path: string, found: Called): Promise<Host[]> {
  const file = await Pod5File.open(path);
  const hosts: Host[] = [];
  for (let row = 0; row < file.readCount; row++) {
    const details = found.get(file.readId(row))?.details;
    const [start, end] = [Number(details?.tail_start), Number(details?.tail_end)];
    if (!(end - start >= SHORTEST_HOST)) continue;
    const {
      sampleCount,
      calibration: { offset, scale },
    } = file.describe(row);
    const samples = file.signal(row, 0, sampleCount).slice();
    const level = (medianOf(samples.subarray(start, end)) + offset) * scale;
    hosts.push({ record: file.record(row), samples, start, end, scale, level });
  }
  file.close();
  return hosts.filter(isQuiet);
}

function addResidues(
  host: Host,
  bases: string,
  scenario: Scenario,
  levels: Map<string, number>,
  random: Random,
): Int16Array {
  const { shape = 3, fromAdapter, fromBody } = scenario;
  const sequence = PLAIN.slice(1) + bases + PLAIN.slice(1);
  const gain = host.level / levels.get(PLAIN)! / host.scale;
  const steps = Array.from({ length: sequence.length - KMER + 1 }, (_, at) => {
    // The table reads 5' to 3', and RNA passes the other way.
    const kmer = [...sequence.slice(at, at + KMER)].reverse().join('');
    const step = levels.get(kmer)! - levels.get(PLAIN)! + VISIT_SPREAD_PA * normal(random);
    const dwell = Math.ceil((SAMPLES_PER_BASE * gamma(shape, random)) / shape);
    return new Array<number>(dwell).fill(gain * step);
  });
  // The second k-mer has the residue in the narrowest part.
  const shifts = steps.flat();
  let at = (host.start + host.end - shifts.length) >> 1;
  if (fromAdapter) at = host.start + (fromAdapter - 1) * SAMPLES_PER_BASE;
  if (fromBody) at = host.end - fromBody * SAMPLES_PER_BASE - steps[0]!.length - steps[1]!.length;
  const samples = host.samples.slice();
  let added = 0;
  for (const target of [...shifts, 0, 0, 0, 0])
    samples[at++]! += Math.round((added += RESPONSE * (target - added)));
  return samples;
}

export interface Simulation {
  input: string[];
  truth: { name: string; scenario: string; bases: string }[];
}

/** `found` gives the tails of the reads in the file `pod5`. */
export async function simulateOnRealNoise(
  pod5: string,
  found: Called,
  folder: string,
): Promise<Simulation> {
  const hosts = await quietHosts(pod5, found);
  const table = readRows(dataFile('pore-models/rna002.tsv'));
  const levels = new Map(table.map((row) => [row.kmer!, Number(row.level_pa)]));
  const [signal, summary] = [join(folder, 'simulated.pod5'), join(folder, 'simulated.txt')];
  const writer = await Pod5Writer.create(signal);
  const lines = ['read_id\tpoly_tail_length\tpoly_tail_start\tpoly_tail_end'];
  const truth: Simulation['truth'] = [];
  for (const [title, scenario] of Object.entries(SCENARIOS)) {
    const random = seededRandom('accuracy', title);
    for (let index = 0; index < READS_EACH; index++) {
      const host = hosts[Math.floor(random() * hosts.length)]!;
      const name = randomUuid(random);
      const bases = scenario.motif.replaceAll('N', () => 'CGU'[Math.floor(3 * random())]!);
      writer.add(
        { ...host.record, read_id: name },
        addResidues(host, bases, scenario, levels, random),
      );
      lines.push(
        [name, Math.round((host.end - host.start) / SAMPLES_PER_BASE), host.start, host.end].join(
          '\t',
        ),
      );
      truth.push({ name, scenario: title, bases: bases.replaceAll('A', '') });
    }
  }
  writer.commit();
  writeFileSync(summary, `${lines.join('\n')}\n`);
  return { input: ['--reads', summary, '--pod5', signal], truth };
}
