// Sheets that are valid, but more often a slip than meant.
import { guardFormula } from '../lib/formats/tables/cells.ts';
import { log } from '../lib/log.ts';
import type { Sample } from '../lib/exchange/sheet.ts';

export function warnOfLikelySlips(samples: Sample[]): void {
  warnOfGroups(samples);
  warnOfSharedInput(samples);
  warnOfFormulas(samples);
  warnOfMissingSignal(samples);
}

function warnOfMissingSignal(samples: Sample[]): void {
  const without = samples.filter(({ runs }) => runs.some(({ signal }) => !signal));
  if (without.length === 0) return;
  const names = without.map(({ name }) => `"${name}"`).join(', ');
  log.warn(`No pod5 is given for ${names}: tail lengths are measured, but not composition.`);
}

function warnOfFormulas(samples: Sample[]): void {
  const labels = new Set(samples.flatMap(({ name, columns }) => [name, ...Object.values(columns)]));
  const guarded = [...labels].map(guardFormula).filter((label) => !labels.has(label));
  if (guarded.length === 0) return;
  log.warn(
    `A spreadsheet would run some labels as formulas, so the tables write them as ` +
      `${guarded.slice(0, 5).join(', ')}. For tables without the apostrophe, rename them so that ` +
      'none begins with =, +, - or @.',
  );
}

function warnOfGroups(samples: Sample[]): void {
  const ungrouped = samples.filter((sample) => !sample.columns.group);
  if (ungrouped.length > 0 && ungrouped.length < samples.length) {
    const names = ungrouped.map((sample) => `"${sample.name}"`).join(', ');
    log.warn(`No group is given for ${names}, though other samples have one.`);
  }
  const spellings = new Map<string, string>();
  for (const group of new Set(samples.map((sample) => sample.columns.group ?? ''))) {
    const other = spellings.get(group.toLowerCase());
    if (other) log.warn(`The groups "${other}" and "${group}" differ only in case; they stay two.`);
    spellings.set(group.toLowerCase(), group);
  }
}

function warnOfSharedInput(samples: Sample[]): void {
  const owners = new Map<string, string>();
  for (const { name, runs, tables } of samples) {
    const sources = tables
      ? [tables.classes, tables.residues]
      : runs.map((run) => (run.reads ?? run.signal) + (run.barcode ? ` (${run.barcode})` : ''));
    for (const source of new Set(sources)) {
      const other = owners.get(source);
      if (other) log.warn(`"${other}" and "${name}" both take their reads from ${source}.`);
      else owners.set(source, name);
    }
  }
}
