// `npm run bench [-- SUBJECT...]`: prints the tables of docs/benchmarks.md and docs/accuracy.md.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import * as accuracy from './accuracy.ts';
import * as analysis from './analysis.ts';
import * as calling from './calling.ts';
import * as exported from './exports.ts';
import type { Measurement } from './measurement.ts';
import * as methods from './methods.ts';
import * as models from './models.ts';
import * as molecules from './molecules.ts';
import * as orient from './orient.ts';
import * as scale from './scale.ts';
import * as watch from './watch.ts';
import * as speed from './speed.ts';

/** `tabulate` gives a table of its own, with the headings first. */
type Subject =
  | { measure: (scratch: string) => Promise<Measurement[]> | AsyncIterable<Measurement> }
  | { tabulate: (scratch: string) => Promise<string[][]> };

const SUBJECTS: Record<string, Subject> = {
  calling,
  speed,
  models,
  orient,
  scale,
  watch,
  analysis,
  exports: exported,
  methods,
  molecules,
  accuracy,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUBJECTS);
if (!chosen.every((name) => Object.hasOwn(SUBJECTS, name))) {
  console.error(`The subjects are ${Object.keys(SUBJECTS).join(', ')}.`);
  process.exit(2);
}

async function* tableOf(subject: Subject, scratch: string): AsyncGenerator<string[]> {
  if ('tabulate' in subject) return yield* await subject.tabulate(scratch);
  yield ['Work', 'Beside', 'Result', 'Target', 'Figures'];
  for await (const { work, beside, result, target, detail } of await subject.measure(scratch)) {
    yield [work, beside, result, target ?? '', detail ?? ''];
  }
}

const print = (...cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);
console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of chosen) {
  const scratch = mkdtempSync(join(tmpdir(), 'foxtail-bench-'));
  try {
    console.log(`\n## ${name}\n`);
    let rows = 0;
    for await (const cells of tableOf(SUBJECTS[name]!, scratch)) {
      print(...cells);
      if (rows++ === 0) print(...cells.map(() => '---'));
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
