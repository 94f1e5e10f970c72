// Writes a sample's files from its parts: the chunks in order, then the reads set aside.
import { copyFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { badFile } from '../lib/errors.ts';
import { DUPLEX_FILE } from '../lib/exchange/chunks/split-summary.ts';
import { sampleFiles, type SampleFiles } from '../lib/exchange/results/layout.ts';
import type { ExampleRead, SampleQc } from '../lib/exchange/results/sample.ts';
import { writeFileAtomic } from '../lib/files/atomic.ts';
import { writeJson } from '../lib/files/json.ts';
import { TableWriter } from '../lib/formats/tables/write.ts';
import { log } from '../lib/log.ts';
import { ExampleSample } from '../lib/tail/examples.ts';
import { ownershipWarnings } from './ownership.ts';
import { readFacts, type PartPiece, type SampleFacts, type SampleOptions } from './part.ts';
import { tablesOf, type TableName } from './sample-tables.ts';
import { SampleTallies } from './tallies.ts';

export class SampleJoiner {
  readonly #splitPath: string;
  readonly #facts: SampleFacts;
  readonly #files: SampleFiles;
  readonly #tables = new Map<TableName, TableWriter>();
  readonly #tallies: SampleTallies;
  readonly #examples = new ExampleSample<ExampleRead | undefined>();

  constructor(options: SampleOptions, outdir: string) {
    this.#splitPath = options.split;
    this.#facts = readFacts(options);
    this.#files = sampleFiles(outdir, options.prefix);
    this.#tallies = new SampleTallies(this.#facts.split);
    for (const [name, columns] of tablesOf(this.#facts.split, this.#facts.manifest?.route)) {
      this.#tables.set(name, new TableWriter(this.#files[name], columns));
    }
  }

  take(piece: PartPiece): void {
    if ('bytes' in piece) return void this.#tables.get(piece.table)!.addBlock(piece.bytes);
    this.#tallies.add(piece.counts);
    for (const { name, example } of piece.examples) this.#examples.offer(name, () => example);
  }

  /** Adds rows that were kept in a file until their turn. */
  append(table: TableName, path: string): void {
    this.#tables.get(table)!.append(path);
  }

  /** Gives the files their names. */
  finish(): SampleQc {
    const { split, manifest } = this.#facts;
    const { qc: counter, designs, ownership } = this.#tallies;
    if (counter.counts.reads !== split.reads) {
      const cause = `split counted ${split.reads} reads, but ${counter.counts.reads} reached merge`;
      throw badFile(this.#splitPath, cause, 'Run this sample again from the start.');
    }

    const { qc, warnings } = counter.summarise(manifest);
    const ofDesigns = designs.summarise();
    Object.assign(qc, ofDesigns.qc);
    const ownWarnings = [...ownershipWarnings(ownership), ...ofDesigns.warnings];
    qc.warnings.push(...ownWarnings);
    for (const warning of [...warnings, ...ownWarnings]) log.warn(`${split.sample}: ${warning}`);
    const examples = this.#examples.values().filter(Boolean);
    writeFileAtomic(this.#files.examples, `${JSON.stringify(examples)}\n`);
    writeJson(this.#files.qc, qc);
    if (split.duplexPairs) {
      copyFileSync(join(dirname(this.#splitPath), DUPLEX_FILE), this.#files.duplexPairs);
    }
    for (const table of this.#tables.values()) table.commit();
    return qc;
  }

  /** Does nothing after `finish`, so it suits a `finally`. */
  discard(): void {
    for (const table of this.#tables.values()) table.discard();
  }
}
