// ESLint rules on the imports of steps/. The published rules against circles pass over imports
// of types, and a circle of types is as hard to read as any other.
import { existsSync, readFileSync } from 'node:fs';
import { dirname, join, relative, resolve, sep } from 'node:path';
import typescript from 'typescript';
import { whyNotImport, whyNotUse } from './layers.mjs';

/** @typedef {{ name: string, file: string | undefined, position: number, isType: boolean }} Import */
/** @typedef {(file: string, imported: Import, shorten: (path: string) => string) => string | undefined} Judge */

/** @type {(file: string, text: string) => Import[]} */
function parseImports(file, text) {
  return typescript.preProcessFile(text).importedFiles.map(({ fileName, pos }) => {
    const target = resolve(dirname(file), fileName);
    const isOurs = fileName.startsWith('.') && fileName.endsWith('.ts') && existsSync(target);
    const isType = /(import|export) type [^;]*$/.test(text.slice(0, pos));
    return { name: fileName, file: isOurs ? target : undefined, position: pos, isType };
  });
}

/** @type {Map<string, { text: string, imports: Import[] }>} */
const parsed = new Map();

/** @type {(file: string, text?: string) => Import[]} */
function importsOf(file, text) {
  const known = parsed.get(file);
  if (known && (text === undefined || text === known.text)) return known.imports;
  text ??= readFileSync(file, 'utf8');
  const imports = parseImports(file, text);
  parsed.set(file, { text, imports });
  return imports;
}

/**
 * The shortest chain of imports that starts with `first` and ends with a wanted one.
 * @type {(first: Import, follows: (one: Import) => boolean, isWanted: (one: Import) => boolean) => Import[] | undefined}
 */
function findChain(first, follows, isWanted) {
  const chains = follows(first) ? [[first]] : [];
  const seen = new Set();
  for (const chain of chains) {
    const last = chain[chain.length - 1] ?? first;
    if (isWanted(last)) return chain;
    if (!last.file || seen.has(last.file)) continue;
    seen.add(last.file);
    for (const next of importsOf(last.file).filter(follows)) chains.push([...chain, next]);
  }
  return undefined;
}

/** @type {(chain: Import[], shorten: (path: string) => string) => string} */
const describeChain = (chain, shorten) =>
  chain.map(({ name, file }) => (file ? shorten(file) : name)).join(' > ');

/** @type {Judge} */
function judgeDirection(file, imported, shorten) {
  const from = shorten(file);
  const fault = imported.file && whyNotImport(from, shorten(imported.file));
  if (fault) return fault;
  const reason = whyNotUse(from, 'node:fs');
  const isNode = (/** @type {Import} */ { name }) => whyNotUse(from, name) !== undefined;
  const chain = reason && findChain(imported, ({ isType }) => !isType, isNode);
  return chain ? `This needs Node, but ${reason}: ${describeChain(chain, shorten)}` : undefined;
}

/** @type {Judge} */
function judgeCircle(file, imported, shorten) {
  const chain = findChain(
    imported,
    () => true,
    (one) => one.file === file,
  );
  return chain && `These imports run in a circle: ${describeChain(chain, shorten)}`;
}

/** @type {(judge: Judge) => import('eslint').Rule.RuleModule} */
const ruleOf = (judge) => ({
  meta: { type: 'problem' },
  create: (context) => ({
    Program() {
      const { cwd, filename, sourceCode } = context;
      /** @type {(path: string) => string} */
      const shorten = (path) => relative(join(cwd, 'steps'), path).replaceAll(sep, '/');
      for (const imported of importsOf(filename, sourceCode.text)) {
        const message = judge(filename, imported, shorten);
        const loc = sourceCode.getLocFromIndex(imported.position);
        if (message) context.report({ message, loc });
      }
    },
  }),
});

export const importRules = { 'one-way': ruleOf(judgeDirection), 'no-circle': ruleOf(judgeCircle) };
