// Every read of a run, to filter and to page through.
import { join } from 'node:path';
import { badFile, InputError } from '../../lib/errors.ts';
import { ANALYSIS_FILES, ID_COLUMN } from '../../lib/exchange/results/analysis.ts';
import { lookupBy, RERUN, scanTable } from '../../lib/formats/tables/scan.ts';
import { FINAL_CLASSES, READS_ON_PAGE } from '../../report/page/view-api.ts';
import type { FinalClass, ListedRead, ReadFilter, ReadPage } from '../../report/page/view-api.ts';
import { placeCopies } from './copies.ts';
import type { SampleResults } from './results.ts';
import { SampleIndex, type Place } from './sample-index.ts';

/** A GENCODE header is found by its transcript's id and name, and by its gene's symbol, too. */
function contigPlace(contig: string): Place {
  const [id, , , , name, symbol] = contig.split('|');
  const keys = [contig, id, symbol && id!.replace(/\.\d+$/, ''), name, symbol];
  return { label: symbol || contig, keys: keys.flatMap((key) => key?.toLowerCase() ?? []) };
}

export class ReadIndex {
  readonly #samples: SampleIndex[];
  readonly #places: Place[] = [];

  private constructor(samples: SampleResults[]) {
    this.#samples = samples.map((results) => new SampleIndex(results));
  }

  static async build(folder: string, samples: SampleResults[]): Promise<ReadIndex> {
    const index = new ReadIndex(samples);
    const contigs = new Map<string, number>();
    const placeOf = (contig: string): number => {
      if (!contigs.has(contig)) contigs.set(contig, index.#places.push(contigPlace(contig)) - 1);
      return contigs.get(contig)!;
    };
    for (const sample of index.#samples) await sample.build(placeOf);
    await index.#readMerged(join(folder, 'analysis', ANALYSIS_FILES.merged));
    await placeCopies(join(folder, 'analysis'), index.#samples);
    return index;
  }

  get size(): number {
    return this.#samples.reduce((total, { size }) => total + size, 0);
  }

  /** The number of reads that pass a filter, and a page of them from the `first` on. */
  search(filter: ReadFilter, first: number): ReadPage {
    const reads: ListedRead[] = [];
    let total = 0;
    const found = (sample: number, row: number): void => {
      if (total++ >= first && reads.length < READS_ON_PAGE) reads.push(this.read(sample, row));
    };
    const wanted = filter.transcript?.toLowerCase();
    const places = wanted
      ? Uint8Array.from(this.#places, ({ keys }) => Number(keys.includes(wanted)))
      : undefined;

    this.#samples.forEach((sample, index) => {
      if (filter.id !== undefined) {
        const row = Math.max(
          sample.names.rowOf(filter.id),
          sample.names.rowOf(filter.id.toLowerCase()),
        );
        if (row >= 0) found(index, row);
      } else if ((filter.sample ?? index) === index) {
        const matches = sample.matcher(filter, places);
        for (let row = 0; row < sample.size; row++) if (matches(row)) found(index, row);
      }
    });
    return { total, reads };
  }

  read(sampleIndex: number, row: number): ListedRead {
    const sample = this.#samples[sampleIndex];
    if (!sample || row >= sample.size) throw new InputError('There is no such read.');
    const transcript = this.#places[sample.transcripts[row]!]!.label;
    return {
      ...sample.describe(row),
      sampleIndex,
      row,
      transcript,
      class: FINAL_CLASSES[sample.classes[row]!]!,
    };
  }

  /** The merged table has each read's transcript, and its class after reclassification. */
  async #readMerged(path: string): Promise<void> {
    await scanTable(path, ({ column }) => {
      const [name, readClass, symbol] = [column('readname'), column('class'), column('symbol')];
      const sampleOf = lookupBy(column('sample_name'), (wanted) =>
        this.#samples.find(({ results }) => results.sample.name === wanted),
      );
      const placeOf = lookupBy(column(ID_COLUMN), (id, row) => {
        const label = row.text(symbol);
        return this.#places.push({ label, keys: [id.toLowerCase(), label.toLowerCase()] }) - 1;
      });
      return (row) => {
        const sample = sampleOf(row);
        const read = sample?.names.rowOf(row.raw(name)) ?? -1;
        if (!sample || read < 0)
          throw badFile(path, `the read ${row.text(name)} is not in its sample's tables`, RERUN);
        sample.transcripts[read] = placeOf(row);
        sample.classes[read] = FINAL_CLASSES.indexOf(row.raw(readClass) as FinalClass);
      };
    });
  }
}
