// Reads a finished run's tables, and gives each read with its known tail and its calls.
import { join } from 'node:path';
import type { Residue } from '../../lib/exchange/results/labels.ts';
import { findSampleFiles, type SampleFiles } from '../../lib/exchange/results/layout.ts';
import type { Sample } from '../../lib/exchange/sheet.ts';
import { detach } from '../../lib/files/text.ts';
import { Table } from '../../lib/formats/tables/read.ts';
import { hashText } from '../../lib/stats/random.ts';
import type { Standard, Standards } from './standards.ts';

export interface KeptCall {
  base: Residue;
  /** Of that base, and of any residue. */
  probability: number;
  exists: number;
}

export interface Observation {
  sample: Sample;
  name: string;
  contig: string;
  standard: Standard | undefined;
  isAnalysed: boolean;
  isHeldOut: boolean;
  length: number;
  /** The most probable first. */
  calls: KeptCall[];
}

/** By its name alone, so that a read is on the same side for every caller, run and sheet. */
export const isHeldOut = (name: string): boolean => hashText(`held out ${name}`) % 2 === 1;

export const filesOf = (run: string, { folder }: Sample): SampleFiles =>
  findSampleFiles(join(run, 'samples', folder));

/** These columns of each row of one of foxtail's tables. */
export async function* cellsOf(path: string, names: string[]): AsyncGenerator<string[]> {
  const table = await Table.open(path, ['readname']);
  const columns = names.map((name) => table.require(name));
  for await (const rows of table.rows()) {
    for (const { cells } of rows) yield columns.map((column) => cells[column]!);
  }
}

async function keptCalls(path: string): Promise<Map<string, KeptCall[]>> {
  const byRead = new Map<string, KeptCall[]>();
  const columns = ['readname', 'status', 'prediction', 'p_A', 'p_C', 'p_G', 'p_U'];
  for await (const [name, status, base, ...chances] of cellsOf(path, columns)) {
    if (status !== 'kept') continue;
    const probability = Number(chances['ACGU'.indexOf(base!)]);
    const call = { base: base as Residue, probability, exists: 1 - Number(chances[0]) };
    const calls = [...(byRead.get(name!) ?? []), call];
    byRead.set(
      detach(name!),
      calls.sort((a, b) => b.probability - a.probability),
    );
  }
  return byRead;
}

export async function* observe(
  run: string,
  samples: Sample[],
  standards: Standards,
): AsyncGenerator<Observation> {
  for (const sample of samples) {
    const files = filesOf(run, sample);
    const calls = await keptCalls(files.calls);
    const rows = cellsOf(files.classes, ['readname', 'contig', 'class', 'polya_length']);
    for await (const [name = '', contig = '', label, length] of rows) {
      yield {
        sample,
        name,
        contig,
        standard: standards.of(sample.name, contig),
        isAnalysed: label !== 'unclassified',
        isHeldOut: isHeldOut(name),
        length: Number(length),
        calls: calls.get(name) ?? [],
      };
    }
  }
}
