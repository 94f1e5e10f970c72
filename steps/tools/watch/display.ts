// The status, as lines in the terminal and as a page on this machine.
import { createHash } from 'node:crypto';
import { readFileSync } from 'node:fs';
import { createServer, type Server } from 'node:http';
import { packageFile } from '../../lib/package.ts';
import { answerWith, listen } from '../../lib/serve/loopback.ts';
import { counted, grouped, percent } from '../../lib/wording.ts';
import { describeFiles, describeLengths, describeShare, describeTimeLeft } from './page/status.ts';
import type { Status } from './page/status.ts';

export function describeStatus(status: Status): string[] {
  const lines = status.samples.map((sample) => {
    const { name, reads, analysed, lengths, control } = sample;
    const goals = status.goals.filter((goal) => goal.sample === name);
    const facts = [
      `${counted(reads, 'read')}, ${grouped(analysed)} analysed (${percent(analysed, reads)})`,
      `tails ${describeLengths(lengths)}`,
      `decorated ${describeShare(sample)}`,
      control && `background ${describeShare(control)}`,
      goals.length > 0 && `--until: ${describeTimeLeft(goals)}`,
    ];
    return `  ${name}: ${facts.filter(Boolean).join('; ')}`;
  });
  return [describeFiles(status), ...lines];
}

/** No text of the user's is in it: that comes as JSON. */
function pageHtml(): string {
  const script = readFileSync(packageFile('dist/watch-page.js'), 'utf8');
  const hash = createHash('sha256').update(script).digest('base64');
  const policy = `default-src 'none'; script-src 'sha256-${hash}'; style-src 'unsafe-inline'; img-src data:; connect-src 'self'`;
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<link rel="icon" href="data:,">
<title>foxtail watch</title>
<body><script>${script}</script></body>
</html>`;
}

export async function serveStatus(port: number, status: () => Status): Promise<Server> {
  const page = pageHtml();
  const server = createServer();
  await listen(server, port);
  answerWith(server, async (url) => {
    const [path] = url.split('?');
    if (path === '/') return [200, page];
    return path === '/status' ? [200, status()] : [404, { error: 'There is no such page.' }];
  });
  return server;
}
