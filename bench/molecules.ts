// Counting molecules: their number against the truth, the FDR with and without UMIs, and memory.
import { join } from 'node:path';
import { writeJson } from '../steps/lib/files/json.ts';
import { grouped, percent } from '../steps/lib/wording.ts';
import { bundle, cost, memoryRow, type Measurement } from './measurement.ts';
import { countMolecules, type Library } from './molecules/count.ts';
import { scoreExperiments } from './molecules/discoveries.ts';
import { writeExperiment } from './molecules/experiment.ts';

const LIBRARIES: Library[] = [
  { molecules: 20, transcripts: 500, copies: 5 },
  { molecules: 200, transcripts: 5, copies: 30 },
  { molecules: 10_000, copies: 1 },
  { molecules: 10_000, copies: 5 },
  { molecules: 100_000, copies: 3 },
  { molecules: 2000, transcripts: 5, copies: 5, pattern: 'N'.repeat(12) },
];
const EXPERIMENTS = 8;

function countRow(library: Library): Measurement {
  const { molecules, copies, pattern } = library;
  const { error, misplaced } = countMolecules(library);
  const kind = pattern ? `, UMIs of ${pattern.length} random bases` : '';
  return {
    work: 'Molecules counted, at 3% UMI error',
    beside: `${grouped(molecules)} a transcript, ${copies} reads each${kind}`,
    result: `${error > 0 ? '+' : ''}${percent(error, 1)}`,
    target: 'within 3%',
    detail: `${percent(misplaced, 1)} of reads in a wrong molecule`,
  };
}

async function* discoveryRows(scratch: string, replicates: number): AsyncGenerator<Measurement> {
  const scenario = { replicates, transcripts: 100, molecules: 9000 / replicates, copies: 5 };
  const { byMolecule, byRead } = await scoreExperiments(scratch, scenario, EXPERIMENTS);
  for (const test of ['composition', 'length'] as const) {
    yield {
      work: `FDR of tail ${test}, with --umi`,
      beside: `${replicates} against ${replicates}; without --umi, ${percent(byRead[test].fdr, 1)}`,
      result: percent(byMolecule[test].fdr, 1),
      target: '5%',
      detail: `power ${percent(byMolecule[test].power, 1)}; without, ${percent(byRead[test].power, 1)}`,
    };
  }
}

/** One sample is the worst case for memory. */
async function memoryOfCompare(scratch: string): Promise<Measurement> {
  const at = (name: string): string => join(scratch, name);
  const scenario = { replicates: 1, transcripts: 30_000, molecules: 5e6, copies: 2, duplex: 0.5 };
  const { samples, sampleDirs, qcs } = await writeExperiment(scratch, scenario, { groups: ['WT'] });
  writeJson(at('samples.json'), { formatVersion: 1, samples });
  const inputs = ['--sheet', at('samples.json'), '--sample-dirs', ...sampleDirs];
  cost([...bundle('annotate'), ...inputs, '--outdir', at('annotated')]);
  const own = ['--annotated', at('annotated'), '--outdir', at('analysis')];
  const { reads, duplexPairs = 0 } = qcs[0]!;
  const beside = `${grouped(reads)} reads with UMIs and ${grouped(duplexPairs)} duplex pairs, in one sample`;
  return memoryRow('compare', beside, reads, cost([...bundle('compare'), ...inputs, ...own]));
}

export async function* measure(scratch: string): AsyncGenerator<Measurement> {
  for (const library of LIBRARIES) yield countRow(library);
  for (const replicates of [1, 3]) yield* discoveryRows(scratch, replicates);
  yield await memoryOfCompare(scratch);
}
