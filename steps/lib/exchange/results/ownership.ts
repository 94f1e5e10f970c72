// What a run may do to its output folder, under either runner. A list of the files that foxtail
// wrote tells them from the user's, which are never replaced or removed.
import { existsSync, realpathSync } from 'node:fs';
import { manyProblems } from '../../errors.ts';
import type { Sample } from '../sheet.ts';
import { sampleFiles } from './layout.ts';

export const LIST_FILE = 'pipeline_info/files.txt';
export const REPORT_FILE = 'report.html';
/** Removed first and written last, so it stands only beside a complete result. */
export const RUN_FILE = 'pipeline_info/run.json';

/** Release 0.1.0 listed these, but they are records of a launch and outlive its result. */
const NEXTFLOW_RECORDS = /^pipeline_info\/(trace\.txt|(timeline|execution_report)\.html|dag\.dot)$/;
const MOST_NAMED = 10;

/** Names of files are relative to the folder, with forward slashes. */
export interface Outdir {
  path: string;
  /** The text of its list; empty if there is none. */
  list: string;
  /** Its files; those that no result could have may be left out. */
  present: string[];
}

/** To be carried out in this order: whenever that is cut short, the folder holds one run's files. */
export interface Changes {
  remove: string[];
  list: string;
  add: string[];
}

function ownFiles({ list }: Outdir): string[] {
  const staysInside = (file: string): boolean =>
    !/^([a-z]:)?[\\/]/i.test(file) && !file.split(/[\\/]/).includes('..');
  return list
    .split('\n')
    .filter((file) => file && file !== LIST_FILE && !NEXTFLOW_RECORDS.test(file))
    .filter(staysInside);
}

/** Files that a run on these samples is sure to write. */
export function essentialFiles(samples: Sample[], prefix?: string): string[] {
  const tables = samples
    .map(({ folder }) => sampleFiles(`samples/${folder}`, prefix))
    .flatMap(({ classes, residues, qc }) => [classes, residues, qc]);
  return [RUN_FILE, REPORT_FILE, ...tables.map((file) => file.replaceAll('\\', '/'))];
}

const pathIn = ({ path }: Outdir, file: string): string => `${path.replace(/\/$/, '')}/${file}`;

export function refuseToReplace(outdir: Outdir, files: string[]): void {
  const [ours, present] = [new Set(ownFiles(outdir)), new Set(outdir.present)];
  const foreign = files.filter((file) => present.has(file) && !ours.has(file));
  if (foreign.length === 0) return;
  throw manyProblems(
    `The results would replace files that are not listed as foxtail's in ${LIST_FILE}:`,
    foreign.slice(0, MOST_NAMED).map((file) => pathIn(outdir, file)),
    'Move them away, or choose another --outdir.',
  );
}

export function refuseToRemove(outdir: Outdir, inputs: string[]): void {
  // Links are followed where the task can see them.
  const real = (path: string): string => (existsSync(path) ? realpathSync(path) : path);
  const ours = new Set(ownFiles(outdir).map((file) => real(pathIn(outdir, file))));
  const needed = inputs.filter((path) => ours.has(real(path)));
  if (needed.length === 0) return;
  throw manyProblems(
    'These inputs belong to the earlier result in --outdir, which this run would replace:',
    needed.slice(0, MOST_NAMED),
    'Choose another --outdir.',
  );
}

export function changesFor(
  outdir: Outdir,
  fresh: string[],
  isReplaced: (file: string) => boolean = () => true,
): Changes {
  refuseToReplace(outdir, fresh);
  const runFileLast = (a: string, b: string): number =>
    Number(a === RUN_FILE) - Number(b === RUN_FILE);
  const kept = ownFiles(outdir).filter((file) => !isReplaced(file));
  return {
    remove: ownFiles(outdir).filter(isReplaced).sort(runFileLast).reverse(),
    list: [...kept, ...fresh].sort().reduce((text, file) => `${text}${file}\n`, ''),
    add: fresh.toSorted(runFileLast),
  };
}
