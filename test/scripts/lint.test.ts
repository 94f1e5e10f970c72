import { ESLint } from 'eslint';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT, scratch } from '../support/run.ts';

/** Lints a made-up steps/ folder under the project's own configuration. */
async function complaintsAbout(files: Record<string, string>) {
  const cwd = scratch();
  for (const [name, text] of Object.entries(files)) {
    const path = join(cwd, 'steps', name);
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text);
  }
  const eslint = new ESLint({ cwd, overrideConfigFile: join(ROOT, 'eslint.config.js') });
  const results = await eslint.lintFiles('steps');
  return results
    .flatMap(({ messages }) => messages)
    .filter(({ ruleId }) => ruleId?.startsWith('imports/'))
    .map(({ message }) => message);
}

test.each([
  ['lib/a.ts', 'split/b.ts', '../split/b.ts', 'lib may not import split'],
  ['merge/a.ts', 'split/b.ts', '../split/b.ts', 'merge may not import split'],
  ['runner/a.ts', 'cli/b.ts', '../cli/b.ts', 'runner may not import cli'],
  ['tools/view/a.ts', 'tools/chop/b.ts', '../chop/b.ts', 'tools/view may not import tools/chop'],
  ['lib/formats/a.ts', 'lib/tail/b.ts', '../tail/b.ts', 'knows nothing of tails'],
])('%s may not import %s', async (from, to, name, complaint) => {
  expect(await complaintsAbout({ [from]: `import '${name}';`, [to]: '' })).toEqual([
    expect.stringContaining(complaint),
  ]);
});

test('imports may run from the commands down to lib', async () => {
  const files = {
    'cli/a.ts': "import '../runner/b.ts';",
    'runner/b.ts': "import '../split/c.ts';",
    'split/c.ts': "import '../lib/d.ts';",
    'lib/d.ts': "import 'node:fs';",
  };
  expect(await complaintsAbout(files)).toEqual([]);
});

test('a circle is refused, even one that a type closes', async () => {
  const complaints = await complaintsAbout({
    'lib/a.ts': "import './b.ts';\nexport type A = 1;",
    'lib/b.ts': "import type { A } from './a.ts';\nexport type B = A;",
  });
  expect(complaints).toContain('These imports run in a circle: lib/b.ts > lib/a.ts');
});

test('the page may not reach Node through another file', async () => {
  const complaints = await complaintsAbout({
    'report/page/a.ts': "import '../../lib/b.ts';",
    'lib/b.ts': "import 'node:fs';",
  });
  expect(complaints).toEqual([expect.stringContaining('lib/b.ts > node:fs')]);
});
