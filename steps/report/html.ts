// The page's shell. No text of the user's is ever in it: that travels in base 64.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { packageFile, VERSION } from '../lib/package.ts';
import { DATA_VERSION } from './page/data.ts';
import type { PackedBlocks } from './pack.ts';

export { REPORT_FILE } from '../lib/exchange/results/ownership.ts';

const VERSION_MARK = `data-version="${DATA_VERSION}"`;

/** A `served` page has the read browser, and may ask its own server for reads. */
export function pageHtml(blocks: PackedBlocks, { served = false } = {}): string {
  const script = readFileSync(packageFile('dist/report-page.js'), 'utf8');
  const policy = [
    "default-src 'none'",
    `script-src 'sha256-${createHash('sha256').update(script).digest('base64')}'`,
    "style-src 'unsafe-inline'",
    'img-src data:',
    ...(served ? ["connect-src 'self'"] : []),
  ];
  return [
    '<!doctype html>',
    `<html lang="en" ${VERSION_MARK}${served ? ' data-served' : ''}>`,
    '<meta charset="utf-8">',
    `<meta http-equiv="Content-Security-Policy" content="${policy.join('; ')}">`,
    '<meta name="viewport" content="width=device-width, initial-scale=1">',
    `<meta name="generator" content="foxtail ${VERSION}">`,
    '<link rel="icon" href="data:,">',
    '<title>foxtail report</title>',
    '<body>',
    '<noscript>This report needs JavaScript. Save it and open it in a web browser.</noscript>',
    ...[...blocks].map(
      ([name, block]) => `<script type="text/plain" id="data-${name}">${block}</script>`,
    ),
    `<script>${script}</script>`,
    '</body>',
    '</html>\n',
  ].join('\n');
}

/** The data of a page, or undefined if it is cut off or not of this version. */
export function blocksOf(html: string): PackedBlocks | undefined {
  if (!html.slice(0, 200).includes(VERSION_MARK) || !html.endsWith('</html>\n')) return undefined;
  const blocks = html.matchAll(/^<script type="text\/plain" id="data-([\w-]+)">([\w+/=]*)</gm);
  return new Map([...blocks].map(([, name, block]) => [name!, block!]));
}
