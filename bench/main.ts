// `npm run bench [-- SUBJECT...]`: prints the tables of docs/benchmarks.md.
import { mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import * as analysis from './analysis.ts';
import * as calling from './calling.ts';
import type { Measurement } from './measurement.ts';
import * as models from './models.ts';
import * as orient from './orient.ts';
import * as scale from './scale.ts';

const SUBJECTS: Record<string, { measure: (scratch: string) => Promise<Measurement[]> }> = {
  calling,
  models,
  orient,
  scale,
  analysis,
};

const chosen = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SUBJECTS);
if (!chosen.every((name) => Object.hasOwn(SUBJECTS, name))) {
  console.error(`The subjects are ${Object.keys(SUBJECTS).join(', ')}.`);
  process.exit(2);
}

const print = (...cells: string[]): void => console.log(`| ${cells.join(' | ')} |`);
console.log(`${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.versions.node}`);
for (const name of chosen) {
  const scratch = mkdtempSync(join(tmpdir(), 'foxtail-bench-'));
  try {
    const rows = await SUBJECTS[name]!.measure(scratch);
    console.log(`\n## ${name}\n`);
    print('Work', 'Beside', 'Result', 'Target', 'Figures');
    print('---', '---', '---', '---', '---');
    for (const { work, beside, result, target = '', detail = '' } of rows) {
      print(work, beside, result, target, detail);
    }
  } finally {
    rmSync(scratch, { recursive: true, force: true });
  }
}
