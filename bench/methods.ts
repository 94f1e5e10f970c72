// What each further method adds to the compare stage, at 30,000 transcripts and four comparisons.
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
import { bundle, cost, type Cost, type Measurement } from './measurement.ts';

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

/** Gives the function that runs compare on these samples. */
function prepare(work: string, samples: Sample[]): (...args: string[]) => Cost {
  const at = (name: string): string => join(work, `${samples.length}-${name}`);
  writeJson(at('samples.json'), { formatVersion: 1, samples });
  const folders = samples.map(({ folder }) => join(work, folder));
  const inputs = ['--sheet', at('samples.json'), '--sample-dirs', ...folders];
  cost([...bundle('annotate'), ...inputs, '--outdir', at('annotate')]);
  const rest = ['--annotated', at('annotate'), '--outdir', at('compare'), '--condition1', 'WT'];
  return (...args) => cost([...bundle('compare'), ...inputs, ...rest, ...args]);
}

function addedRow(work: string, beside: string, spent: Cost, plain: Cost): Measurement {
  return {
    work,
    beside,
    result: `${Math.round(spent.seconds - plain.seconds)} s more, ${Math.round(spent.mebibytes)} MiB`,
    target: 'at most 60 s more, under 1 GiB',
    detail: `${Math.round(plain.seconds)} s and ${Math.round(plain.mebibytes)} MiB without it`,
  };
}

export async function* measure(work: string): AsyncGenerator<Measurement> {
  const samples: Sample[] = [];
  for (const replicate of [1, 2, 3]) {
    for (const group of GROUPS) samples.push(await writeSample(work, group, replicate));
  }
  const random = seededRandom('ends');
  const ends = Array.from({ length: TRANSCRIPTS }, (_, at) => `>T${at}\n${drawEnd(random)}\n`);
  const reference = join(work, 'transcripts.fa');
  writeFileSync(reference, ends.join(''));

  const beside = `${grouped(TRANSCRIPTS)} transcripts, four mutants against a control`;
  const replicated = prepare(work, samples);
  const plain = replicated();
  const features = replicated('--features', '--reference', reference);
  yield addedRow('--features', `${beside}, three samples each`, features, plain);
  yield addedRow('--adjust dbh', 'the same', replicated('--adjust', 'dbh'), plain);
  yield addedRow('--drop-outliers', 'the same', replicated('--drop-outliers'), plain);
  const lone = prepare(work, samples.slice(0, GROUPS.length));
  // The local FDR has no option of its own, and is left out with --no-normalise.
  yield addedRow('local FDR', `${beside}, one sample each`, lone(), lone('--no-normalise'));
}
