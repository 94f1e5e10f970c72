// The running figures, counted from the tables that merge writes for each part.
import { Catalogue } from '../../annotate/catalogue.ts';
import { assignGenes, readsByContig } from '../../annotate/sample.ts';
import { WHOLE } from '../../lib/passes/slices.ts';
import { controlTranscripts } from '../../compare/control.ts';
import type { Annotation } from '../../lib/exchange/annotated/annotated.ts';
import type { SampleFiles } from '../../lib/exchange/results/layout.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { Table } from '../../lib/formats/tables/read.ts';
import type { ContigLookup } from '../../lib/inputs/annotation/known-contigs.ts';
import type { Status } from './page/status.ts';
import { presentRate, Tally, Timeline } from './timeline.ts';
import { judge, type Goal } from './until.ts';

async function cellsOf(path: string, names: string[]): Promise<string[][]> {
  const table = await Table.open(path, ['readname']);
  const columns = names.map((name) => table.require(name));
  const all: string[][] = [];
  for await (const rows of table.rows()) {
    for (const { cells } of rows) all.push(columns.map((column) => cells[column]!));
  }
  return all;
}

export class Figures {
  readonly #samples = new Map<Sample, { timeline: Timeline; named: Map<string, Tally> }>();
  readonly #goals: Goal[];
  readonly #control: string | undefined;
  /** The control and the goals' transcripts, and those of them that each target answers to. */
  readonly #names: string[];
  readonly #namesOfTarget: string[][] = [];
  readonly #catalogue: Catalogue;

  constructor(samples: Sample[], goals: Goal[], control: string | undefined, lookUp: ContigLookup) {
    this.#goals = goals;
    this.#control = control;
    this.#names = [
      ...new Set([control, ...goals.map((goal) => goal.transcript)].flatMap((name) => name ?? [])),
    ];
    this.#catalogue = new Catalogue(lookUp);
    for (const sample of samples) {
      const named = new Map(this.#names.map((name) => [name, new Tally()]));
      this.#samples.set(sample, { timeline: new Timeline(), named });
    }
  }

  /** `isNew` picks the part's own reads: its tables also list those whose signal is elsewhere. */
  async add(
    sample: Sample,
    tables: SampleFiles,
    time: number,
    isNew: (name: string, signalId: string) => boolean,
  ): Promise<void> {
    const { timeline, named } = this.#samples.get(sample)!;
    const classes = await cellsOf(tables.classes, ['class', 'polya_length']);
    const ids = await cellsOf(tables.details, ['readname', 'signal_read_id']);
    const { targets } = await readsByContig(
      [{ classes: tables.classes, slice: WHOLE }],
      this.#catalogue,
    );
    if (this.#names.length > 0 && this.#catalogue.chromosomes.size > 0) {
      await assignGenes(tables.details, targets, this.#catalogue);
    }
    const tally = Object.assign(new Tally(), { time });
    for (const [row, [label, length]] of classes.entries()) {
      if (!isNew(ids[row]![0]!, ids[row]![1]!)) continue;
      const own = this.#namesOf(targets[row]!).map((name) => named.get(name)!);
      for (const one of [tally, ...own]) one.addRead(label!, Number(length));
    }
    if (tally.reads > 0) timeline.add(tally);
  }

  hasReads(sample: Sample): boolean {
    return this.#samples.get(sample)?.timeline.total.reads !== 0;
  }

  status(): Pick<Status, 'samples' | 'goals' | 'control'> {
    const control = this.#control;
    const all = [...this.#samples];
    const ofSample = all.find(([{ name }]) => name === control)?.[1].timeline.total;
    const goals: Status['goals'] = [];
    const samples = all.map(([{ name }, { timeline, named }]) => {
      const { total } = timeline;
      const history = timeline.history();
      for (const goal of this.#goals) {
        // A control sample has no transcripts of interest.
        if (goal.transcript && total === ofSample) continue;
        const own = goal.transcript ? named.get(goal.transcript)! : total;
        const rate = ((presentRate(history) ?? 0) * own.analysed) / total.analysed;
        goals.push({ sample: name, ...judge(goal, own, rate) });
      }
      const background = control === undefined ? undefined : (ofSample ?? named.get(control));
      return {
        name,
        ...total.moment(),
        history,
        histogram: total.histogram(),
        control: background?.moment(),
      };
    });
    return { samples, goals, control };
  }

  /** A transcript is named as --control names it, or by its gene's id. */
  #namesOf(number: number): string[] {
    if (this.#namesOfTarget[number]) return this.#namesOfTarget[number];
    const target = this.#catalogue.targets[number]!;
    const transcript = this.#catalogue.transcripts[target.transcript]!;
    const alone = {
      transcripts: [transcript],
      targets: [{ ...target, transcript: 0 }],
    } as Annotation;
    return (this.#namesOfTarget[number] = this.#names.filter(
      (name) => transcript.geneId === name || controlTranscripts(alone, [], name)[0],
    ));
  }
}
