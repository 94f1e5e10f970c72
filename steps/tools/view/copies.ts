// The merged table has one read of each molecule. Its copies are listed under the same class.
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { MOLECULE_FILES } from '../../lib/exchange/results/molecules.ts';
import { lookupBy, scanTable } from '../../lib/formats/tables/scan.ts';
import type { SampleIndex } from './sample-index.ts';

export async function placeCopies(analysis: string, samples: SampleIndex[]): Promise<void> {
  if (!existsSync(join(analysis, MOLECULE_FILES.members))) return;
  const spokesmen = samples.map(({ size }) => new Uint32Array(size + 1));
  const scan = (
    file: string,
    visit: (sample: number, read: number, molecule: number) => void,
  ): Promise<void> =>
    scanTable(join(analysis, file), ({ column }) => {
      const [name, number] = [column('readname'), column('molecule')];
      const sampleOf = lookupBy(column('sample_name'), (wanted) =>
        samples.findIndex(({ results }) => results.sample.name === wanted),
      );
      return (row) => {
        const [sample, molecule] = [sampleOf(row), row.number(number)];
        const read = samples[sample]?.names.rowOf(row.raw(name)) ?? -1;
        if (read >= 0 && molecule > 0) visit(sample, read, molecule);
      };
    });
  await scan(MOLECULE_FILES.molecules, (sample, read, molecule) => {
    spokesmen[sample]![molecule] = read;
  });
  await scan(MOLECULE_FILES.members, (sample, read, molecule) => {
    const [{ transcripts, classes }, spokesman] = [samples[sample]!, spokesmen[sample]![molecule]!];
    transcripts[read] = transcripts[spokesman]!;
    classes[read] = classes[spokesman]!;
  });
}
