// qc.json: every read of a sample counted by what became of it.
import type { SplitSummary } from '../lib/exchange/chunks/split-summary.ts';
import type { ModelManifest } from '../lib/exchange/model-manifest.ts';
import { REASONS, RESIDUES, type Reason } from '../lib/exchange/results/labels.ts';
import { OrientationTally } from '../lib/exchange/results/orientation.ts';
import type { SampleQc, TailTally } from '../lib/exchange/results/sample.ts';
import { roundToDecimals } from '../lib/tail/rounding.ts';
import { compareText, counted } from '../lib/wording.ts';
import { PoreTally } from './pore-tally.ts';
import type { LabelledRead } from './sample-tables.ts';

class Counts<Key extends string = string> extends Map<Key, number> {
  add(key: Key, count = 1): void {
    this.set(key, (this.get(key) ?? 0) + count);
  }

  toRecord(): Record<string, number> {
    return Object.fromEntries([...this].sort(([a], [b]) => compareText(a, b)));
  }
}

type TailSums = Omit<TailTally, 'meanTailLength'> & { lengths: number; totalLength: number };

class TailTallies extends Map<string, TailSums> {
  add(key: string, { read, reason }: LabelledRead): void {
    if (!key) return;
    let sums = this.get(key);
    if (!sums)
      this.set(key, (sums = { reads: 0, analysed: 0, decorated: 0, lengths: 0, totalLength: 0 }));
    sums.reads++;
    const isAnalysed = REASONS[reason].class !== 'unclassified';
    if (!isAnalysed && reason !== 'length_only') return;
    sums.lengths++;
    sums.totalLength += read.tailLength;
    if (isAnalysed) sums.analysed++;
    if (reason === 'decorated') sums.decorated++;
  }

  toRecord(): Record<string, TailTally> | undefined {
    const tallies = [...this]
      .sort(([a], [b]) => compareText(a, b))
      .map(([key, { lengths, totalLength, ...counts }]): [string, TailTally] => {
        const mean = lengths > 0 ? roundToDecimals(totalLength / lengths, 2) : null;
        return [key, { ...counts, meanTailLength: mean }];
      });
    return tallies.length > 0 ? Object.fromEntries(tallies) : undefined;
  }
}

const EXPLORATORY =
  'These cDNA calls are exploratory: the model has never seen DNA signal. ' +
  'Leave out --model, or give --model pore, for a caller that knows the levels of DNA.';

export class QcCounter {
  reads = 0;
  /** Legacy reads whose file held no move table. */
  readsWithoutMoves = 0;
  readonly #split: SplitSummary;
  readonly #hasVerdicts: boolean;
  readonly #reasons = new Counts<Reason>();
  readonly #calls = new Counts();
  readonly #residues = new Counts(RESIDUES.map((residue): [string, number] => [residue, 0]));
  readonly #lengthSources = new Counts();
  readonly #qcTags = new Counts();
  readonly #endReasons = new TailTallies();
  readonly #decisions = new TailTallies();
  readonly #pore = new PoreTally();
  readonly #orientation = new OrientationTally();

  constructor(split: SplitSummary) {
    this.#split = split;
    this.#hasVerdicts = split.tailSource !== 'dorado' && split.tailSource !== 'foxtail';
  }

  add(labelled: LabelledRead): void {
    const { read, reason, calls } = labelled;
    this.reads++;
    this.#reasons.add(reason);
    for (const { status, prediction } of calls) {
      this.#calls.add(status);
      if (status === 'kept') this.#residues.add(prediction);
    }
    if (read.lengthSource)
      this.#lengthSources.add(read.lengthSource.startsWith('pt') ? 'dorado' : 'foxtail');
    if (this.#hasVerdicts) this.#qcTags.add(read.qcTag);
    this.#endReasons.add(read.endReason, labelled);
    this.#decisions.add(read.decision, labelled);
    this.#orientation.add(read);
    this.#pore.add(read);
  }

  /** `warnings` are merge's own; split's come first in the result. */
  summarise(manifest?: ModelManifest): { qc: SampleQc; warnings: string[] } {
    const { route, models } = manifest ?? {};
    const { isLibraryUnknown, provenance, ...facts } = {
      ...this.#split,
      chunks: undefined,
      tailDesigns: undefined,
      pendingMinMapq: undefined,
    };
    // Without signal, a count of 0 would claim that none was found.
    const possible = manifest ? ['decorated', 'blank', 'unclassified'] : [];
    const classes = new Counts(possible.map((name): [string, number] => [name, 0]));
    const comments = new Counts();
    for (const [reason, count] of this.#reasons) {
      classes.add(REASONS[reason].class, count);
      comments.add(REASONS[reason].comment, count);
    }
    const isCdna = facts.library === 'cdna';
    const exploratory = isCdna && route === 'detector';
    const warnings = [
      ...(exploratory ? [EXPLORATORY] : []),
      ...this.#orientation.warnings(),
      ...this.#pore.warnings(),
      ...this.#warnings(classes),
    ];
    const qc: SampleQc = {
      ...facts,
      library: isLibraryUnknown ? undefined : facts.library,
      provenance: provenance && { ...provenance, lengthSources: [this.#mainLengthSource()] },
      source: 'signal',
      route,
      exploratory,
      models: models?.map(({ name, sha256 }) => ({ name, sha256 })),
      ...(manifest && this.#pore.summary(manifest)),
      classes: classes.toRecord(),
      comments: comments.toRecord(),
      reasons: this.#reasons.toRecord(),
      residues: manifest ? this.#residues.toRecord() : {},
      calls: this.#calls.toRecord(),
      qcTags: this.#hasVerdicts ? this.#qcTags.toRecord() : undefined,
      endReasons: this.#endReasons.toRecord(),
      decisions: this.#decisions.toRecord(),
      orientation: isCdna ? this.#orientation.summary() : undefined,
      warnings: [...facts.warnings, ...warnings],
    };
    return { qc, warnings };
  }

  /** With --find-tails, most lengths may still be Dorado's. */
  #mainLengthSource(): string {
    const [dorado = 0, own = 0] = ['dorado', 'foxtail'].map((key) => this.#lengthSources.get(key));
    return dorado > own ? 'dorado' : this.#split.tailSource;
  }

  #warnings(classes: Counts): string[] {
    const cases: [count: number | undefined, rest: string][] = [
      [this.#reasons.get('damaged_signal'), 'with damaged signal, left unclassified (NSG).'],
      [
        this.#reasons.get('tail_beyond_signal'),
        'with a tail that ends beyond the signal, left unclassified (BAC).',
      ],
      [
        this.#reasons.get('tail_in_two_pieces'),
        'with a tail in two pieces (the second range of pa), left unclassified (BAC).',
      ],
      [
        this.#reasons.get('split_read_without_offset'),
        'split by Dorado and left unclassified (NSG): only the BAM says where a split read lies.',
      ],
      [
        this.readsWithoutMoves,
        'without a move table, so their windows were not filtered by moves. Basecalled fast5 ' +
          'files hold one, under --basecall-group.',
      ],
    ];
    const warnings = cases.flatMap(([count, rest]) =>
      count ? [`${counted(count, 'read')} ${rest}`] : [],
    );
    if (classes.get('unclassified') === this.reads && !this.#reasons.has('length_only')) {
      warnings.push('No read could be analysed. The reasons are counted in qc.json.');
    }
    return warnings;
  }
}
