// Takes one closed file at a time: pairs it, calls the reads that it completes, and counts them.
import { appendFileSync, existsSync, readFileSync } from 'node:fs';
import { InputError } from '../../lib/errors.ts';
import type { Sample, SequencingRun } from '../../lib/exchange/sheet.ts';
import type { Figures } from './figures.ts';
import { placeOf, type RunFile } from './folder.ts';
import { idsByBarcode, idsOfIndex } from './ids.ts';
import { Pairing } from './pairing.ts';
import type { Part, PartCaller } from './part.ts';
import type { EarlierChunk } from '../../runner/recall.ts';
import { isWithin } from './samples.ts';

type Records = NonNullable<Part['records']>;

const liesIn = ({ paths }: RunFile, root: string | undefined): boolean =>
  Boolean(root) && [...paths].some((path) => isWithin(path, root!));

export class LiveRun {
  readonly taken = new Set<RunFile>();
  readonly pairing = new Pairing<Records, RunFile>();
  readonly parts = { parts: 0, reusedParts: 0 };
  readonly #samples: Sample[];
  readonly #caller: PartCaller;
  readonly #figures: Figures;
  readonly #warn: (message: string) => void;
  readonly #pending = new Set<Part>();
  readonly #chunks = new Map<string, EarlierChunk[]>();
  /** Which signal files were called together, so that a restart asks for the same parts. */
  readonly #journal: string;
  readonly #groups = new Map<string, string[][]>();

  constructor(
    samples: Sample[],
    work: { caller: PartCaller; figures: Figures; journal: string; warn: (text: string) => void },
  ) {
    this.#samples = samples;
    this.#caller = work.caller;
    this.#figures = work.figures;
    this.#warn = work.warn;
    this.#journal = work.journal;
    const lines = existsSync(work.journal) ? readFileSync(work.journal, 'utf8').split('\n') : [];
    for (const [key = '', ...ids] of lines.map((line) => line.split('\t'))) {
      if (ids.length > 0 && !this.#groups.get(key)?.push(ids)) this.#groups.set(key, [ids]);
    }
  }

  chunksOf(sample: string, signalId: string): EarlierChunk[] {
    return this.#chunks.get(`${signalId} ${sample}`) ?? [];
  }

  /** Whether taking this file calls reads, even if no record has come. */
  standsAlone(file: RunFile): boolean {
    return this.#samplesWith(({ reads, signal }) => !reads && liesIn(file, signal)).length > 0;
  }

  async take(file: RunFile): Promise<void> {
    if (!this.taken.has(file)) {
      await this.#attempt([file], async () => {
        const parts = await (file.isSignal ? this.#addSignal(file) : this.#addRecords(file));
        this.taken.add(file);
        for (const part of parts) this.#pending.add(part);
      });
    }
    for (const part of this.#pending) {
      const files = [part.records?.file ?? [], part.signal].flat();
      if (await this.#attempt(files, () => this.#call(part))) this.#pending.delete(part);
    }
  }

  /**
   * False if a file has moved, so that the work must wait for its new name. A bad file must not
   * end the watch: `foxtail run` gives the verdict on it at the end.
   */
  async #attempt(files: RunFile[], work: () => Promise<void>): Promise<boolean> {
    if (!files.every(placeOf)) return false;
    try {
      await work();
    } catch (error) {
      if (!files.every(placeOf)) return false;
      if (!(error instanceof InputError)) throw error;
      for (const file of files) this.taken.add(file);
      this.#warn(
        files.reduce((text, file) => text.replaceAll(file.id, () => placeOf(file)!), error.message),
      );
    }
    return true;
  }

  #samplesWith(isWanted: (run: SequencingRun) => boolean): Sample[] {
    return this.#samples.filter(({ runs }) => runs.some(isWanted));
  }

  async #addSignal(file: RunFile): Promise<Part[]> {
    if (this.#samplesWith(({ signal }) => liesIn(file, signal)).length === 0) return [];
    const partners = this.pairing.addSignal(file, idsOfIndex(await this.#caller.index(file)));
    const alone = this.#samples.filter(
      ({ runs }) =>
        runs.every(({ reads }) => !reads) && runs.some(({ signal }) => liesIn(file, signal)),
    );
    return [
      ...alone.map((sample) => ({ sample, signal: [file] })),
      ...[...partners].flatMap((records) => this.#partsOf(records, [file])),
    ];
  }

  async #addRecords(file: RunFile): Promise<Part[]> {
    const runs = this.#samples.flatMap(({ runs }) =>
      runs.filter(({ reads }) => liesIn(file, reads)),
    );
    if (runs.length === 0) return [];
    const barcodes = [...new Set(runs.map(({ barcode }) => barcode ?? ''))];
    return [...(await idsByBarcode(placeOf(file)!, barcodes))].flatMap(([barcode, ids]) => {
      const records = { file, barcode };
      return this.#partsOf(records, [...this.pairing.addRecords(records, ids)]);
    });
  }

  #partsOf(records: Records, partners: RunFile[]): Part[] {
    const samples = this.#samplesWith(
      ({ reads, barcode = '' }) => barcode === records.barcode && liesIn(records.file, reads),
    );
    return samples.flatMap((sample) => {
      const own = partners.filter((file) => sample.runs.some(({ signal }) => liesIn(file, signal)));
      const key = JSON.stringify([sample.name, records.file.id, records.barcode]);
      return this.#grouped(key, own).map((signal) => ({ sample, records, signal }));
    });
  }

  #grouped(key: string, files: RunFile[]): RunFile[][] {
    const left = new Map(files.map((file) => [file.id, file]));
    const groups: RunFile[][] = [];
    for (const ids of this.#groups.get(key) ?? []) {
      if (!ids.every((id) => left.has(id))) continue;
      groups.push(ids.map((id) => left.get(id)!));
      for (const id of ids) left.delete(id);
    }
    if (left.size === 0) return groups;
    // The line break comes first, as a kill may have cut the line before.
    appendFileSync(this.#journal, `\n${[key, ...left.keys()].join('\t')}`);
    return [...groups, [...left.values()]];
  }

  async #call(part: Part): Promise<void> {
    const { sample, records, signal } = part;
    const { chunks, tables, isReused } = await this.#caller.call(part);
    for (const chunk of chunks) {
      for (const id of chunk.signal) {
        this.#chunks.set(`${id} ${sample.name}`, [...this.chunksOf(sample.name, id), chunk]);
      }
    }
    const time = Math.max(records?.file.time ?? 0, ...signal.map((file) => file.time));
    const [own, number] = [new Set(signal), this.#samples.indexOf(sample)];
    await this.#figures.add(
      sample,
      tables,
      time,
      (name, id) => own.has(this.pairing.signalOf(id)!) && this.pairing.countOnce(name, number),
    );
    this.parts.parts++;
    if (isReused) this.parts.reusedParts++;
  }
}
