// Peak memory and processor time of each export, on 10 million reads in one sample.
import { join } from 'node:path';
import { grouped } from '../steps/lib/wording.ts';
import { TRANSCRIPTS } from './analysis/experiment.ts';
import { writeResults } from './exports/results.ts';
import { bundle, cost, memoryRow, type Measurement } from './measurement.ts';

const READS = 10_000_000;

export async function* measure(scratch: string): AsyncGenerator<Measurement> {
  const at = (name: string): string => join(scratch, name);
  writeResults(scratch, READS);
  const stage = [...bundle('export'), '--sheet', at('samples.json'), '--sample-dirs', at('s')];
  const tables = ['--analysis', at('analysis')];
  const kinds = {
    bam: ['--bam-of', 's', '--read-files', at('reads.bam'), '--reclassified', at('reclassified')],
    matrices: tables,
    parquet: tables,
  };
  const beside = `${grouped(READS)} reads over ${grouped(TRANSCRIPTS)} transcripts, in one sample`;
  for (const [index, [kind, flags]] of Object.entries(kinds).entries()) {
    const spent = cost([...stage, ...flags, '--export', kind, '--outdir', at('exports')]);
    yield memoryRow(`\`--export ${kind}\``, index ? 'the same' : beside, READS, spent);
  }
}
