// From reads to tables beside ninetails: the whole package, and its detector alone.
import { readFileSync, writeFileSync } from 'node:fs';
import { cpus } from 'node:os';
import { join, relative } from 'node:path';
import { parse } from 'csv-parse/sync';
import { stringify } from 'csv-stringify/sync';
import { readChunk } from '../../steps/lib/exchange/chunks/reads-file.ts';
import { findFiles } from '../../steps/lib/files/find.ts';
import { cost, peerScript, publishedModel } from '../measurement.ts';
import { isInstalled, NOT_RUN, type Measurement } from '../measurement.ts';
import { runCommand, type Sample } from './stages.ts';
import type { Peer } from './whole-runs.ts';

/** ninetails is too slow for a whole sample. The difference of two runs cancels its start-up. */
const [FEW_READS, MOST_EXTRA_READS] = [100, 2000];
const CLASS_TABLE = /read_classes\.tsv$/;
const HAS_DETECTOR = ['Rscript', '-e', 'loadNamespace("ninetails")'];
const HAS_NINETAILS = ['Rscript', '-e', 'loadNamespace("ninetails"); loadNamespace("keras")'];

/** An even sample of the chunk as Dorado's summary, which has no place for split reads. */
function writeSummary({ dataset, chunk, signal }: Sample, count: number, path: string): void {
  const reads = readChunk(chunk).reads.filter(({ parentId }) => !parentId);
  const rows = Array.from({ length: count }, (_, index) => {
    const read = reads[Math.floor((index * reads.length) / count)]!;
    return {
      filename: relative(dataset.folder, signal[read.signalFile]!),
      read_id: read.name,
      poly_tail_length: read.tailLength,
      poly_tail_start: read.tailStart,
      poly_tail_end: read.tailEnd,
      alignment_genome: read.contig,
      alignment_direction: read.alignedStrand,
      alignment_mapq: read.qcTag,
    };
  });
  writeFileSync(path, stringify(rows, { header: true, delimiter: '\t' }));
}

function busySecondsOfPinnedCore(): number {
  const { user, nice, sys } = cpus()[0]!.times;
  return (user + nice + sys) / 1000;
}

/**
 * GNU time misses the workers, which are not children of R. The clock would flatter foxtail,
 * since R and its worker spend most of the run waiting for each other.
 */
function runWhole(sample: Sample, count: number, outdir: string): number {
  writeSummary(sample, count, `${outdir}.txt`);
  const script = peerScript('ninetails_whole.R');
  const before = busySecondsOfPinnedCore();
  cost(['Rscript', script, `${outdir}.txt`, sample.dataset.folder, outdir]);
  const seconds = busySecondsOfPinnedCore() - before;
  // It ends with status 0 after a failure too, whose time would stand for a whole run.
  if (findFiles([outdir], CLASS_TABLE).length === 0) {
    const [log] = findFiles([outdir], /\.log$/);
    throw new Error(`ninetails wrote no results.\n${log ? readFileSync(log, 'utf8') : ''}`);
  }
  return seconds;
}

/** For each read, its class and reason, then its residues and their positions. */
function verdicts(folder: string): Map<string, string> {
  const table = (name: RegExp): Record<string, string>[] =>
    parse(readFileSync(findFiles([folder], name)[0]!), { columns: true, delimiter: '\t' });
  const residues = table(/nonadenosine_residues\.tsv$/);
  return new Map(
    table(CLASS_TABLE).map((read) => {
      const own = residues.filter(({ readname }) => readname === read.readname);
      const calls = own.map((call) => `${call.prediction}@${call.est_nonA_pos}`).sort();
      return [read.readname!, [read.class, read.comments, ...calls].join(' ')];
    }),
  );
}

function agreement(
  { dataset }: Sample,
  theirOutdir: string,
): Pick<Measurement, 'result' | 'detail'> {
  const outdir = `${theirOutdir}-by-foxtail`;
  const input = ['--reads', `${theirOutdir}.txt`, '--pod5', dataset.folder];
  cost([...runCommand(dataset, outdir, input), '--model', publishedModel()]);
  const ours = verdicts(join(outdir, 'samples'));
  const theirs = [...verdicts(theirOutdir)];
  const same = theirs.filter(([name, verdict]) => ours.get(name) === verdict).length;
  const decorated = theirs.filter(([, verdict]) => verdict.includes('@')).length;
  return { result: `${same} of ${theirs.length} reads alike`, detail: `${decorated} decorated` };
}

const TARGETS = { builtin: '170 times', pore: '100 times', published: '20 times' };

/** The whole package, which runs once for all the rows that stand beside it. */
export function ninetails(sample: Sample, work: string): Peer & { calls: () => Measurement } {
  const [few, many] = [join(work, 'ninetails-few'), join(work, 'ninetails-many')];
  const isThere = isInstalled(HAS_NINETAILS);
  const extraReads = Math.min(MOST_EXTRA_READS, Math.floor(sample.reads / 10));
  // The small run goes first, so that cold caches cannot flatter foxtail.
  const extra = isThere
    ? -runWhole(sample, FEW_READS, few) + runWhole(sample, FEW_READS + extraReads, many)
    : undefined;
  const seconds = extra && (sample.analysed * extra) / extraReads;
  const row = { work: `calls on ${sample.dataset.name}, published model`, beside: 'ninetails' };
  return {
    measure: (caller) => ({ name: 'ninetails', target: TARGETS[caller], seconds }),
    calls: () => ({ ...row, ...(isThere ? agreement(sample, many) : NOT_RUN) }),
  };
}

/** `prepared` has some prepared tails, one a line. */
export function ninetailsDetector({ analysed }: Sample, prepared: string): Peer {
  const seconds = isInstalled(HAS_DETECTOR)
    ? analysed * Number(cost(['Rscript', peerScript('ninetails_detector.R'), prepared]).stdout)
    : undefined;
  return { measure: () => ({ name: "ninetails' detector alone", seconds }) };
}
