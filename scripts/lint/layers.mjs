// Which folder of steps/ may import which. Plain JavaScript, as ESLint loads it without a build.
import { isBuiltin } from 'node:module';

/** A folder that is not named here is a stage. An import goes to a lower rank or stays at home. */
const RANKS = new Map([
  ['cli', 5],
  ['index.ts', 5],
  ['tools', 4],
  ['runner', 3],
  ['lib', 1],
]);
const STAGE_RANK = 2;

const NUMERIC = /^lib\/(tail|primers|stats)\//;
const KNOWS_TAILS = /^lib\/(exchange|inputs|options|tail|pore|design|primers|model)\//;

/** @type {(path: string) => number} */
const rankOf = (path) => RANKS.get(path.split('/')[0] ?? '') ?? STAGE_RANK;

/** @type {(path: string) => string} */
const homeOf = (path) => path.split('/', path.startsWith('tools/') ? 2 : 1).join('/');

/**
 * Why a file may not import another, if it may not. Both paths start inside steps/.
 * @type {(from: string, to: string) => string | undefined}
 */
export function whyNotImport(from, to) {
  if (homeOf(from) !== homeOf(to) && rankOf(to) >= rankOf(from)) {
    return `${homeOf(from)} may not import ${homeOf(to)}. Move what both need to steps/lib.`;
  }
  if (from.startsWith('lib/formats/') && KNOWS_TAILS.test(to)) {
    return "lib/formats holds other people's formats, and knows nothing of tails.";
  }
  return undefined;
}

/**
 * Why a file, and so all that it imports, may not use a package.
 * @type {(path: string, name: string) => string | undefined}
 */
export function whyNotUse(path, name) {
  if (!isBuiltin(name)) return undefined;
  if (path.startsWith('report/page/')) return 'report/page runs in the browser';
  return NUMERIC.test(path) ? 'numeric code opens no file' : undefined;
}
