// The time and memory of the further methods, at 30,000 transcripts and four comparisons.
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { importSample } from '../steps/import/import.ts';
import { writeSampleTables } from '../steps/lib/exchange/annotated/reads.ts';
import { sampleFiles } from '../steps/lib/exchange/results/layout.ts';
import type { Sample } from '../steps/lib/exchange/sheet.ts';
import { writeJson } from '../steps/lib/files/json.ts';
import { seededRandom } from '../steps/lib/stats/random.ts';
import { grouped } from '../steps/lib/wording.ts';
import { normal, poisson } from './analysis/draws.ts';
import { TRANSCRIPTS } from './analysis/experiment.ts';
import { drawEnd } from './analysis/methods/features.ts';
import { timeMethods } from './analysis/methods/times.ts';
import { bundle, cost, type Measurement } from './measurement.ts';

const GROUPS = ['WT', 'A', 'B', 'C', 'D'];
/** Few reads with many residues: the least input in which every method takes nearly every transcript. */
const [READS_OF_EACH, RESIDUES_IN_READ] = [5, 1.8];

/** Every tenth transcript changes in each mutant, by sizes that leave many near the threshold. */
async function writeSample(work: string, group: string, replicate: number): Promise<Sample> {
  const name = `${group}${replicate}`;
  const random = seededRandom('methods', name);
  const tables = sampleFiles(join(work, 'given'));
  await writeSampleTables(tables, false, async (write) => {
    for (let transcript = 0; transcript < TRANSCRIPTS; transcript++) {
      const change = group !== 'WT' && transcript % 10 === 0 ? (transcript % 70) / 50 : 0;
      const usual = 90 * Math.exp(0.3 * change + (random() < 0.01 ? 1 : 0.03) * normal(random));
      for (let read = 0; read < READS_OF_EACH; read++) {
        const length = 30 + Math.round(usual * Math.exp(0.15 * normal(random)));
        const count = poisson(RESIDUES_IN_READ * Math.exp(change), random);
        const calls = Array.from({ length: count }, (_, at) => ({
          residue: Math.floor(3 * random()),
          position: 5 + at,
        }));
        write({
          ...{ name: `read${transcript}-${read}`, contig: `T${transcript}`, length, qcTag: '60' },
          ...{ class: count ? 'decorated' : 'blank', comment: count ? 'YAY' : 'MAU', calls },
        });
      }
    }
  });
  await importSample({ sample: name, ...tables, outdir: join(work, name) });
  return { name, folder: name, columns: { group }, runs: [], tables };
}

function compareRow(work: string, samples: Sample[], name: string, args: string[]): Measurement {
  const at = (file: string): string => join(work, `${samples.length}-${file}`);
  writeJson(at('samples.json'), { formatVersion: 1, samples });
  const folders = samples.map(({ folder }) => join(work, folder));
  const inputs = ['--sheet', at('samples.json'), '--sample-dirs', ...folders];
  cost([...bundle('annotate'), ...inputs, '--outdir', at('annotate')]);
  const rest = ['--annotated', at('annotate'), '--outdir', at('compare'), '--condition1', 'WT'];
  const { mebibytes } = cost([...bundle('compare'), ...inputs, ...rest, ...args]);
  return {
    work: `compare with ${name}, peak memory`,
    beside: `${grouped(TRANSCRIPTS)} transcripts, four comparisons, ${samples.length} samples`,
    result: `${Math.round(mebibytes)} MiB`,
    target: 'under 1 GiB',
  };
}

export async function* measure(work: string): AsyncGenerator<Measurement> {
  yield* timeMethods();
  const samples: Sample[] = [];
  for (const replicate of [1, 2, 3]) {
    for (const group of GROUPS) samples.push(await writeSample(work, group, replicate));
  }
  const random = seededRandom('ends');
  const ends = Array.from({ length: TRANSCRIPTS }, (_, at) => `>T${at}\n${drawEnd(random)}\n`);
  const reference = join(work, 'transcripts.fa');
  writeFileSync(reference, ends.join(''));
  const all = ['--adjust', 'dbh', '--drop-outliers', '--features', '--reference', reference];
  yield compareRow(work, samples, 'the three options', all);
  yield compareRow(work, samples.slice(0, GROUPS.length), 'the local FDR', []);
}
