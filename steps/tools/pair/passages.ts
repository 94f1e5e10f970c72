// Where and when each read passed through a pore, from a sequencing summary or Dorado's tags.
import { statSync } from 'node:fs';
import { badFile } from '../../lib/errors.ts';
import { openRecords } from '../../lib/formats/bam/open.ts';
import type { AlignmentRecord } from '../../lib/formats/bam/record.ts';
import { pairInName } from '../../lib/formats/pair-ids.ts';
import { Table } from '../../lib/formats/tables/read.ts';
import { listReadFiles, primaryRecords } from './records.ts';

/** A number that the input does not give is NaN, and a text is empty. */
export interface Passage {
  id: string;
  run: string;
  channel: number;
  mux: number;
  /** In seconds. */
  start: number;
  duration: number;
  length: number;
  quality: number;
  barcode: string;
}

/** Date.parse stops at milliseconds, and Dorado may write microseconds. */
function secondsOf(time: string): number {
  const fraction = /\.\d+/.exec(time)?.[0] ?? '';
  const whole = time.replace(fraction, '');
  const hasZone = /(Z|[+-]\d\d:?\d\d)$/.test(whole);
  return Date.parse(hasZone ? whole : `${whole}Z`) / 1000 + Number(fraction);
}

function passageOf({ name, tags, sequenceLength }: AlignmentRecord): Passage {
  const time = tags.text('st');
  return {
    id: name,
    // A read group is the run's id, the model and any barcode, joined by underscores.
    run: tags.text('RG')?.split('_', 1)[0] ?? '',
    channel: tags.integer('ch') ?? NaN,
    mux: tags.integer('mx') ?? NaN,
    start: time ? secondsOf(time) : NaN,
    duration: tags.number('du') ?? NaN,
    length: sequenceLength,
    quality: tags.number('qs') ?? NaN,
    barcode: tags.text('BC') ?? '',
  };
}

async function* fromTags(path: string): AsyncGenerator<Passage[]> {
  for await (const records of primaryRecords(path)) yield records.map(passageOf);
}

async function* fromSummary(path: string): AsyncGenerator<Passage[]> {
  const table = await Table.open(path, ['read_id']);
  const id = table.require('read_id');
  const channel = table.require('channel');
  const mux = table.require('mux');
  const start = table.require('start_time');
  const duration = table.require('duration');
  const length = table.require('sequence_length_template');
  const quality = table.find('mean_qscore_template');
  const run = table.find('run_id');
  const barcode = table.find('barcode_arrangement', 'barcode');
  for await (const rows of table.rows()) {
    yield rows.map((row) => {
      const name = row.cells[id] ?? '';
      if (!/^\S+$/.test(name)) {
        const cause = name
          ? `the read_id ${JSON.stringify(name)} holds a space`
          : 'the read_id is empty';
        throw table.badRow(row, cause, "Give each read its basecaller's id, or delete the row.");
      }
      return {
        id: name,
        run: row.cells[run] ?? '',
        channel: table.number(row, channel),
        mux: table.number(row, mux),
        start: table.number(row, start),
        duration: table.number(row, duration),
        length: table.number(row, length),
        quality: quality < 0 ? NaN : table.number(row, quality),
        barcode: row.cells[barcode] ?? '',
      };
    });
  }
}

/** Without Dorado's duplex reads, which never passed through a pore. */
export async function* readPassages(path: string): AsyncGenerator<Passage[]> {
  const isFolder = statSync(path, { throwIfNoEntry: false })?.isDirectory();
  const holdsReads = isFolder || (await openRecords(listReadFiles(path)[0]!));
  for await (const passages of holdsReads ? fromTags(path) : fromSummary(path)) {
    yield passages.filter(({ id }) => !pairInName(id));
  }
}

/** Channels count from 1. A summary may have 0 or -1 for what it does not know. */
export function isPlaced({ channel, mux, start, duration, length }: Passage): boolean {
  const isKnown = Number.isFinite(channel + mux + start + duration + length);
  return isKnown && channel >= 1 && duration >= 0 && length >= 0;
}

export function nonePlaced(path: string): Error {
  const cause = 'no read has its channel, mux, start and duration (the tags ch, mx, st and du)';
  return badFile(path, cause, "Give the run's sequencing summary, with --summary.");
}
