// The reads that the analysis counted, with their 3' ends. merged.tsv.gz says what was counted, and
// the samples' details say where. Both keep the order of the class tables.
import { join } from 'node:path';
import { badFile } from '../../lib/errors.ts';
import {
  ANALYSIS_FILES,
  ID_COLUMN,
  type AnnotationSource,
} from '../../lib/exchange/results/analysis.ts';
import { findSampleFiles } from '../../lib/exchange/results/layout.ts';
import { lookupBy, mapTable, RERUN, scanTable } from '../../lib/formats/tables/scan.ts';
import type { End } from '../../lib/sites/cluster.ts';
import { readPlaces, type PlacedRead } from '../../lib/sites/ends.ts';
import type { ExportJob } from '../job.ts';

export interface Gene {
  id: string;
  symbol: string;
}

/** What the analysis counted a read under. */
export interface Owner {
  source: AnnotationSource;
  gene?: Gene;
}

export interface CountedRead extends PlacedRead {
  /** Its place in the sheet. */
  sample: number;
  contig: string;
  owner: Owner;
  length: number;
  isDecorated: boolean;
}

/** By id. The sites of one gene share its `Gene`. */
export async function readOwners(analysis: string): Promise<Map<string, Owner>> {
  const owners = new Map<string, Owner>();
  await scanTable(join(analysis, ANALYSIS_FILES.transcripts), ({ column }) => {
    const [id, symbol, source] = [column(ID_COLUMN), column('symbol'), column('source')];
    const geneOf = lookupBy(column('gene_id'), (text, row) =>
      text === 'NA' ? undefined : { id: text, symbol: row.text(symbol) },
    );
    return (row) =>
      void owners.set(row.text(id), {
        source: row.text(source) as AnnotationSource,
        gene: geneOf(row),
      });
  });
  return owners;
}

/** Walks through one sample's details. */
class Places {
  readonly #path: string;
  readonly #batches: AsyncGenerator<PlacedRead[]>;
  #batch: PlacedRead[] = [];
  #next = 0;
  #hasRows = false;
  #isAbsent = false;

  constructor(path: string) {
    this.#path = path;
    this.#batches = readPlaces(path);
  }

  /** The end of the next read of this name; undefined if `readOn` is needed first. */
  seek(name: string): End | undefined {
    while (this.#next < this.#batch.length) {
      const read = this.#batch[this.#next++]!;
      if (read.name === name) return read.end;
    }
    return this.#isAbsent ? 0 : undefined;
  }

  async readOn(wanted: string): Promise<void> {
    const next = await this.#batches.next();
    if (next.done && this.#hasRows) throw badFile(this.#path, `it lacks the read ${wanted}`, RERUN);
    [this.#batch, this.#next] = [next.done ? [] : next.value, 0];
    this.#hasRows ||= this.#batch.length > 0;
    this.#isAbsent = next.done === true;
  }

  async close(): Promise<void> {
    await this.#batches.return(undefined);
  }
}

function mergedReads(job: ExportJob, owners: Map<string, Owner>): AsyncGenerator<CountedRead[]> {
  const path = join(job.analysis, ANALYSIS_FILES.merged);
  const unknown = (text: string): never => {
    throw badFile(path, `${text} is not a part of this run`, RERUN);
  };
  const places = new Map(job.samples.map(({ name }, place) => [name, place]));
  return mapTable(path, ({ column }) => {
    const [name, length] = [column('readname'), column('polya_length')];
    const residues = column('nonA_residues');
    // Not by name, which a column of the sheet may repeat.
    const sampleOf = lookupBy(0, (text) => places.get(text) ?? unknown(text));
    const ownerOf = lookupBy(column(ID_COLUMN), (text) => owners.get(text) ?? unknown(text));
    const contigOf = lookupBy(column('contig'), (text) => text);
    return (row) => ({
      name: row.raw(name),
      end: 0,
      sample: sampleOf(row),
      contig: contigOf(row),
      owner: ownerOf(row),
      length: row.number(length),
      isDecorated: row.raw(residues) !== 'NA',
    });
  });
}

/** In batches, and sample after sample. */
export async function* countedReads(
  job: ExportJob,
  owners: Map<string, Owner>,
): AsyncGenerator<CountedRead[]> {
  let [sample, places]: [number, Places?] = [-1];
  try {
    for await (const reads of mergedReads(job, owners)) {
      for (const read of reads) {
        if (!places || read.sample !== sample) {
          await places?.close();
          sample = read.sample;
          places = new Places(findSampleFiles(job.sampleDirs[sample]!).details);
        }
        let end: End | undefined;
        while ((end = places.seek(read.name)) === undefined) await places.readOn(read.name);
        read.end = end;
      }
      yield reads;
    }
  } finally {
    await places?.close();
  }
}
