import { FAILSAFE_SCHEMA, loadAll, mergeTag, realMapTag, YAMLException } from 'js-yaml';
import { badFile } from '../lib/errors.ts';
import { normaliseColumn } from '../lib/formats/tables/read.ts';
import { fieldOf, type Entry } from './fields.ts';

// Every scalar stays text, so that 007, 1.10 and "no" name what they seem to.
const SCHEMA = FAILSAFE_SCHEMA.withTags(mergeTag, realMapTag);
const LIMITS = { maxDepth: 16, maxAliases: 10_000, maxTotalMergeKeys: 100_000 };
const MAX_FIELDS = 200;
const FORM = 'It should hold "samples:" and, under it, an entry for each sample.';

export function looksLikeYaml(path: string, text: string): boolean {
  if (/\.(csv|tsv)(\.gz)?$/i.test(path)) return false;
  return /\.(ya?ml|json)(\.gz)?$/i.test(path) || /^(samples:[ \t]*$|- +\w+: )/im.test(text);
}

/** `samples:` as a mapping (ninetails' config.yml) or a list, or a bare list. */
export function parseYamlEntries(path: string, text: string): Entry[] {
  const samples = samplesIn(parseDocument(path, text));
  if (Array.isArray(samples)) {
    return samples.map((item, index) => toEntry(`entry ${index + 1}`, item));
  }
  if (samples instanceof Map) {
    return [...samples].map(([key, item], index) =>
      typeof key === 'string'
        ? toEntry(`entry "${key}"`, item, key)
        : toEntry(`entry ${index + 1}`, item),
    );
  }
  throw badFile(path, 'no list of samples was found', FORM);
}

function parseDocument(path: string, text: string): unknown {
  let documents: unknown[];
  try {
    documents = loadAll(text, { schema: SCHEMA, ...LIMITS }).filter(Boolean);
  } catch (error) {
    if (!(error instanceof YAMLException)) throw error;
    const place = error.mark ? `${path}, line ${error.mark.line + 1}` : path;
    const remedy = 'Indent with spaces, give each key once, and quote text that holds ": " or "#".';
    throw badFile(place, `this cannot be read as YAML (${error.reason})`, remedy);
  }
  if (documents.length > 1) throw badFile(path, 'it holds several YAML documents', FORM);
  return documents[0];
}

function samplesIn(document: unknown): unknown {
  if (!(document instanceof Map)) return document;
  const isSamples = (key: unknown): boolean =>
    typeof key === 'string' && normaliseColumn(key) === 'samples';
  return document.get([...document.keys()].find(isSamples));
}

function toEntry(place: string, item: unknown, label?: string): Entry {
  const entry: Entry = { place, cells: [], faults: [] };
  if (!(item instanceof Map) || item.size > MAX_FIELDS) {
    entry.faults.push(`expected up to ${MAX_FIELDS} indented "field: value" lines.`);
    return entry;
  }
  for (const [key, value] of item as Map<unknown, unknown>) {
    if (typeof key !== 'string' || key.trim() === '') {
      entry.faults.push('a field has no plain name. Write "field: value".');
    } else if (typeof value === 'string' || value === null) {
      entry.cells.push([key.trim(), value === null || value === '~' ? '' : value.trim()]);
    } else {
      entry.faults.push(`${key} takes one value. For several runs, repeat the sample.`);
    }
  }
  if (label !== undefined && !entry.cells.some(([key]) => fieldOf(key) === 'sample')) {
    entry.cells.push(['sample', label.trim()]);
  }
  return entry;
}
