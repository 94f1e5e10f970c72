// The rows of a sheet that --reads, --pod5 and --sample stand for.
import { InputError } from '../lib/errors.ts';
import { log } from '../lib/log.ts';
import type { inputOptions } from '../lib/options/calling.ts';
import type { OptionValues } from '../lib/options/declare.ts';
import { fileNameOf } from '../lib/remote/location.ts';
import type { Entry } from './fields.ts';

const DATA_EXTENSION = /\.(u?bam|sam|cram|f(ast)?q|tsv|txt|csv|xlsx|pod5|fast5)(\.gz)?$/i;

function nameAfter(path: string): string {
  const name = fileNameOf(path).replace(DATA_EXTENSION, '');
  return /^\.*$/.test(name) ? 'sample' : name;
}

/** Reads are found by id in all of a sample's signal, so it does not matter which row has which. */
export function entriesFromOptions(
  options: OptionValues<typeof inputOptions> & { findTails?: boolean; basecall?: string },
): Entry[] {
  const { pod5, fast5 } = options;
  const reads = [options.reads ?? []].flat();
  const signal = [pod5 ?? fast5 ?? []].flat();
  if (reads.length === 0 && signal.length === 0) {
    throw new InputError('No input. Give a sample sheet with --input, or --reads and --pod5.');
  }
  if (pod5 !== undefined && fast5 !== undefined) {
    throw new InputError('--pod5 and --fast5 both name the signal. Keep one of them.');
  }
  if (reads.length === 0 && !options.findTails && !options.basecall) {
    throw new InputError(
      'Add --reads or --basecall, or --find-tails to find tails in the signal alone.',
    );
  }
  const name = options.sample ?? nameAfter(reads[0] ?? signal[0]!);
  if (reads.length > 1 && options.sample === undefined) {
    log.warn(
      `The ${reads.length} paths after --reads are taken as one sample, "${name}". Name it with ` +
        '--sample, or list several samples in a sheet for --input.',
    );
  }
  return Array.from({ length: Math.max(reads.length, signal.length) }, (_, row) => ({
    place: '',
    cells: [
      ['sample', name],
      ['reads', reads[row] ?? ''],
      [pod5 === undefined ? 'fast5' : 'pod5', signal[row] ?? signal.at(-1) ?? ''],
    ],
    faults: [],
    isMoreSignal: row > 0 && row >= reads.length,
  }));
}
