// Chooses the transcripts of the page, and reads what the summary tables say of them.
import { join } from 'node:path';
import { ANALYSIS_FILES, ID_COLUMN, type Findings } from '../../lib/exchange/results/analysis.ts';
import { compareText } from '../../lib/wording.ts';
import { COUNTED_BASES, type TranscriptTable } from '../page/data.ts';
import { lookupBy, scanTable } from '../../lib/formats/tables/scan.ts';
import type { Design } from './design.ts';

const COUNT_COLUMNS = ['counts_total', 'counts_nonA', 'counts_C', 'counts_G', 'counts_U'];

export interface Ranking {
  /** Those that the findings name come first, then the rest by falling number of reads. */
  ids: string[];
  /** All of them, by falling number of reads. */
  byDepth: string[];
  meanLength: number;
}

export async function rankTranscripts(analysis: string, findings: Findings): Promise<Ranking> {
  const reads = new Map<string, number>();
  let [total, nucleotides] = [0, 0];
  await scanTable(join(analysis, ANALYSIS_FILES.summaryBySample), ({ column }) => {
    const idOf = lookupBy(column(ID_COLUMN), (id) => id);
    const [count, mean] = [column('counts_total'), column('polya_mean')];
    return (row) => {
      const id = idOf(row);
      reads.set(id, (reads.get(id) ?? 0) + row.number(count));
      total += row.number(count);
      nucleotides += row.number(count) * row.number(mean) || 0;
    };
  });
  const named = [
    ...findings.comparisons.flatMap(({ differing }) => differing),
    ...findings.comparisons.flatMap(({ tailLength }) => tailLength.shifted),
  ].map(({ id }) => id);
  const byReads = [...reads].sort(([idA, a], [idB, b]) => b - a || compareText(idA, idB));
  const byDepth = byReads.map(([id]) => id);
  const ids = [...new Set([...named, ...byDepth])];
  return { ids, byDepth, meanLength: total === 0 ? 0 : nucleotides / total };
}

export interface TranscriptFacts extends TranscriptTable<Float64Array> {
  descriptions: string[];
  /** The counts of TranscriptDetail.samples. */
  countsOf: (transcript: number, sample: number) => Uint32Array;
}

async function readNames(path: string, indexOf: Map<string, number>): Promise<string[][]> {
  const symbols = new Array<string>(indexOf.size).fill('');
  const descriptions = [...symbols];
  await scanTable(path, ({ column }) => {
    const [id, symbol] = [column(ID_COLUMN), column('symbol')];
    const about = [column('description'), column('biotype')];
    return (row) => {
      const index = indexOf.get(row.text(id));
      if (index === undefined) return;
      if (row.raw(symbol) !== row.raw(id)) symbols[index] = row.text(symbol);
      descriptions[index] = about
        // BioMart ends each description with its source.
        .map((cell) => row.text(cell).replace(/ \[Source:.*/, ''))
        .filter((text) => text !== '' && text !== 'NA')
        .join(', ');
    };
  });
  return [symbols, descriptions];
}

async function readGroups(
  path: string,
  indexOf: Map<string, number>,
  design: Design,
): Promise<TranscriptFacts['groups']> {
  const zeros = (): Float64Array => new Float64Array(indexOf.size);
  const groups = design.groups.map(() => ({
    ...{ reads: zeros(), all: zeros(), C: zeros(), G: zeros(), U: zeros() },
    median: zeros().fill(NaN),
  }));
  await scanTable(path, ({ column }) => {
    const transcriptOf = lookupBy(column(ID_COLUMN), (id) => indexOf.get(id));
    const groupOf = lookupBy(column('group'), (name) => groups[design.groupIndex(name, path)]!);
    const [median, reads, ...counts] = ['polya_median', ...COUNT_COLUMNS].map(column);
    return (row) => {
      const index = transcriptOf(row);
      if (index === undefined) return;
      const group = groupOf(row);
      group.median[index] = Number(row.number(median!).toFixed(2));
      group.reads[index] = row.number(reads!);
      COUNTED_BASES.forEach((base, at) => (group[base][index] = row.number(counts[at]!)));
    };
  });
  return groups;
}

async function readSampleCounts(
  path: string,
  indexOf: Map<string, number>,
  design: Design,
): Promise<TranscriptFacts['countsOf']> {
  const width = COUNT_COLUMNS.length;
  const counts = new Uint32Array(indexOf.size * design.samples.length * width);
  const countsOf = (transcript: number, sample: number): Uint32Array => {
    const start = (transcript * design.samples.length + sample) * width;
    return counts.subarray(start, start + width);
  };
  await scanTable(path, ({ column }) => {
    const transcriptOf = lookupBy(column(ID_COLUMN), (id) => indexOf.get(id));
    const sampleOf = lookupBy(column('sample_name'), (name) => design.sampleIndex(name, path));
    const columns = COUNT_COLUMNS.map(column);
    return (row) => {
      const index = transcriptOf(row);
      if (index === undefined) return;
      const own = columns.map((at) => row.number(at));
      // Without signal the counts are NA, which would be stored as 0.
      if (!own.includes(NaN)) countsOf(index, sampleOf(row)).set(own);
    };
  });
  return countsOf;
}

export async function readTranscripts(
  analysis: string,
  indexOf: Map<string, number>,
  design: Design,
): Promise<TranscriptFacts> {
  const [symbols, descriptions] = await readNames(
    join(analysis, ANALYSIS_FILES.transcripts),
    indexOf,
  );
  return {
    ids: [...indexOf.keys()],
    symbols: symbols!,
    descriptions: descriptions!,
    groups: await readGroups(join(analysis, ANALYSIS_FILES.summaryByGroup), indexOf, design),
    countsOf: await readSampleCounts(
      join(analysis, ANALYSIS_FILES.summaryBySample),
      indexOf,
      design,
    ),
  };
}
