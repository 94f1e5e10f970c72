// Writes the samples of an amplified experiment, as `foxtail run --umi` would leave them.
import { join } from 'node:path';
import { writeSampleTables } from '../../steps/lib/exchange/annotated/reads.ts';
import { sampleFiles } from '../../steps/lib/exchange/results/layout.ts';
import { UMI_COLUMN, type SampleQc } from '../../steps/lib/exchange/results/sample.ts';
import type { Sample } from '../../steps/lib/exchange/sheet.ts';
import { AtomicFile } from '../../steps/lib/files/atomic.ts';
import { writeJson } from '../../steps/lib/files/json.ts';
import { formatPair } from '../../steps/lib/formats/pair-ids.ts';
import { TableWriter } from '../../steps/lib/formats/tables/write.ts';
import { seededRandom, type Random } from '../../steps/lib/stats/random.ts';
import { normal } from '../analysis/draws.ts';
import { readsOfMolecule, type Amplification } from './library.ts';

export interface Scenario extends Amplification {
  replicates: number;
  transcripts: number;
  /** In each sample. */
  molecules: number;
  /** The share of molecules whose first two reads are listed as a duplex. */
  duplex?: number;
}

/** The caller misses residues, invents some, and times each copy anew. */
const CALLING = { sensitivity: 0.9, falseCalls: 0.005, timing: 0.1 };
const EFFECT = { rate: 3, length: 1.3 };

export const differsInRate = (transcript: number): boolean => transcript % 10 === 3;
export const differsInLength = (transcript: number): boolean => transcript % 10 === 6;

function drawMolecule(
  { transcripts }: Scenario,
  isKnockout: boolean,
  random: Random,
): { transcript: number; length: number; place?: number } {
  const transcript = Math.floor(transcripts * random() ** 2);
  const rate = 0.06 + 0.02 * (transcript % 7);
  const isDecorated = random() < rate * (isKnockout && differsInRate(transcript) ? EFFECT.rate : 1);
  const median = 70 * (isKnockout && differsInLength(transcript) ? EFFECT.length : 1);
  const length = 11 + median * Math.exp(0.4 * normal(random));
  return { transcript, length, place: isDecorated ? 0.1 + 0.8 * random() : undefined };
}

function randomId(number: number, random: Random): string {
  const prefix = Math.floor(random() * 2 ** 32).toString(16);
  return `${prefix.padStart(8, '0')}-0000-4000-8000-${String(number).padStart(12, '0')}`;
}

/** Gives the sample's qc.json, which it also writes. */
async function writeSample(
  folder: string,
  { name: sample, columns }: Sample,
  scenario: Scenario,
  random: Random,
): Promise<SampleQc> {
  const files = sampleFiles(folder);
  const details = new TableWriter(files.details, ['readname', UMI_COLUMN]);
  const pairs = new AtomicFile(files.duplexPairs);
  let [reads, duplexPairs] = [0, 0];
  await writeSampleTables(files, true, async (write) => {
    for (let left = scenario.molecules; left > 0; left--) {
      const molecule = drawMolecule(scenario, columns.group === 'KO', random);
      const names = readsOfMolecule(scenario, random).map((umi, copy) => {
        const name = randomId(reads++, random);
        const length = Math.round(molecule.length * Math.exp(CALLING.timing * normal(random)));
        const found = random() < CALLING.sensitivity ? molecule.place : undefined;
        const place = found ?? (random() < CALLING.falseCalls ? random() : undefined);
        const calls = place ? [{ residue: 1, position: Math.round(place * length) }] : [];
        const [label, comment] = place ? ['decorated', 'YAY'] : ['blank', 'MAU'];
        const [contig, tailType] = [`tx${molecule.transcript}`, copy % 2 ? 'polyT' : 'polyA'];
        write({ name, contig, length, qcTag: '60', class: label, comment, tailType, calls });
        details.write([name, umi]);
        return name;
      });
      if (names.length < 2 || random() >= (scenario.duplex ?? 0)) continue;
      pairs.write(formatPair([names[0]!, names[1]!]));
      duplexPairs++;
    }
  });
  details.commit();
  pairs.commit();
  const qc: SampleQc = {
    ...{ formatVersion: 1, sample, source: 'signal', library: 'cdna', aligned: true, reads },
    ...{ classes: {}, comments: {}, residues: {}, warnings: [], duplexPairs },
    umis: { readsWithUmi: reads, readsWithout: 0 },
  };
  writeJson(files.qc, qc);
  return qc;
}

export interface Written {
  samples: Sample[];
  sampleDirs: string[];
  qcs: SampleQc[];
}

export async function writeExperiment(
  folder: string,
  scenario: Scenario,
  { seed = 1, groups = ['WT', 'KO'] } = {},
): Promise<Written> {
  const samples = groups.flatMap((group) =>
    Array.from({ length: scenario.replicates }, (_, index): Sample => {
      const name = `${group}_${index + 1}`;
      return { name, folder: name, columns: { group }, runs: [] };
    }),
  );
  const sampleDirs = samples.map(({ name }) => join(folder, name));
  const qcs: SampleQc[] = [];
  for (const [index, sample] of samples.entries()) {
    const random = seededRandom('amplified', seed, sample.name);
    qcs.push(await writeSample(sampleDirs[index]!, sample, scenario, random));
  }
  return { samples, sampleDirs, qcs };
}
