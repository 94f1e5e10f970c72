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

interface TailSums extends Omit<TailTally, 'meanTailLength'> {
  lengths: number;
  totalLength: number;
  /** A sum depends on its order, so a part only lists its lengths. */
  unsummed: number[];
}

class TailTallies extends Map<string, TailSums> {
  add(key: string, { read, reason }: LabelledRead): void {
    if (!key) return;
    let sums = this.get(key);
    if (!sums) {
      sums = { reads: 0, analysed: 0, decorated: 0, lengths: 0, totalLength: 0, unsummed: [] };
      this.set(key, sums);
    }
    sums.reads++;
    const isAnalysed = REASONS[reason].class !== 'unclassified';
    if (!isAnalysed && reason !== 'length_only') return;
    sums.lengths++;
    sums.unsummed.push(read.tailLength);
    if (isAnalysed) sums.analysed++;
    if (reason === 'decorated') sums.decorated++;
  }

  sumLengths(): void {
    for (const sums of this.values()) {
      sums.totalLength = sums.unsummed.reduce((sum, length) => sum + length, sums.totalLength);
      sums.unsummed = [];
    }
  }

  toRecord(): Record<string, TailTally> | undefined {
    const tallies = [...this]
      .sort(([a], [b]) => compareText(a, b))
      .map(([key, { reads, analysed, decorated, lengths, totalLength }]): [string, TailTally] => {
        const mean = lengths > 0 ? roundToDecimals(totalLength / lengths, 2) : null;
        return [key, { reads, analysed, decorated, meanTailLength: mean }];
      });
    return tallies.length > 0 ? Object.fromEntries(tallies) : undefined;
  }
}

const EXPLORATORY =
  'These cDNA calls are exploratory: the model has never seen DNA signal. ' +
  'Leave out --model, or give --model pore, for a caller that knows the levels of DNA.';

export class QcCounter {
  readonly #split: SplitSummary;
  readonly #hasVerdicts: boolean;
  readonly #pore = new PoreTally();
  readonly #orientation = new OrientationTally();
  readonly counts = {
    reads: 0,
    /** Legacy reads whose file held no move table. */
    readsWithoutMoves: 0,
    reasons: new Counts<Reason>(),
    calls: new Counts(),
    residues: new Counts(RESIDUES.map((residue): [string, number] => [residue, 0])),
    lengthSources: new Counts(),
    qcTags: new Counts(),
    endReasons: new TailTallies(),
    decisions: new TailTallies(),
    pore: this.#pore.counts,
    orientation: this.#orientation.counts,
  };

  constructor(split: SplitSummary) {
    this.#split = split;
    this.#hasVerdicts = split.tailSource !== 'dorado' && split.tailSource !== 'foxtail';
  }

  add(labelled: LabelledRead): void {
    const { read, reason, calls } = labelled;
    const { counts } = this;
    counts.reads++;
    counts.reasons.add(reason);
    for (const { status, prediction } of calls) {
      counts.calls.add(status);
      if (status === 'kept') counts.residues.add(prediction);
    }
    if (read.lengthSource)
      counts.lengthSources.add(read.lengthSource.startsWith('pt') ? 'dorado' : 'foxtail');
    if (this.#hasVerdicts) counts.qcTags.add(read.qcTag);
    counts.endReasons.add(read.endReason, labelled);
    counts.decisions.add(read.decision, labelled);
    this.#orientation.add(read);
    this.#pore.add(read);
  }

  /** After the counts of a part have been added. */
  sumLengths(): void {
    this.counts.endReasons.sumLengths();
    this.counts.decisions.sumLengths();
  }

  /** `warnings` are merge's own; split's come first in the result. */
  summarise(manifest?: ModelManifest): { qc: SampleQc; warnings: string[] } {
    const { route, models } = manifest ?? {};
    const { counts } = this;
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
    for (const [reason, count] of counts.reasons) {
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
      reasons: counts.reasons.toRecord(),
      residues: manifest ? counts.residues.toRecord() : {},
      calls: counts.calls.toRecord(),
      qcTags: this.#hasVerdicts ? counts.qcTags.toRecord() : undefined,
      endReasons: counts.endReasons.toRecord(),
      decisions: counts.decisions.toRecord(),
      orientation: isCdna ? this.#orientation.summary() : undefined,
      warnings: [...facts.warnings, ...warnings],
    };
    return { qc, warnings };
  }

  /** With --find-tails, most lengths may still be Dorado's. */
  #mainLengthSource(): string {
    const { counts } = this;
    const [dorado = 0, own = 0] = ['dorado', 'foxtail'].map((key) => counts.lengthSources.get(key));
    return dorado > own ? 'dorado' : this.#split.tailSource;
  }

  #warnings(classes: Counts): string[] {
    const { counts } = this;
    const cases: [count: number | undefined, rest: string][] = [
      [counts.reasons.get('damaged_signal'), 'with damaged signal, left unclassified (NSG).'],
      [
        counts.reasons.get('tail_beyond_signal'),
        'with a tail that ends beyond the signal, left unclassified (BAC).',
      ],
      [
        counts.reasons.get('tail_in_two_pieces'),
        'with a tail in two pieces (the second range of pa), left unclassified (BAC).',
      ],
      [
        counts.reasons.get('split_read_without_offset'),
        'split by Dorado and left unclassified (NSG): only the BAM says where a split read lies.',
      ],
      [
        counts.readsWithoutMoves,
        'without a move table, so their windows were not filtered by moves. Basecalled fast5 ' +
          'files hold one, under --basecall-group.',
      ],
    ];
    const warnings = cases.flatMap(([count, rest]) =>
      count ? [`${counted(count, 'read')} ${rest}`] : [],
    );
    if (classes.get('unclassified') === counts.reads && !counts.reasons.has('length_only')) {
      warnings.push('No read could be analysed. The reasons are counted in qc.json.');
    }
    return warnings;
  }
}
