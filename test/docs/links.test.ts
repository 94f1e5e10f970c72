import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join, relative } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from '../support/run.ts';

const MANUAL = readdirSync(join(ROOT, 'docs'), { recursive: true, encoding: 'utf8' })
  .filter((name) => name.endsWith('.md'))
  .map((name) => join(ROOT, 'docs', name));
const OTHERS = ['README.md', 'CHANGELOG.md', 'CITATIONS.md', 'models/README.md'];

const proseOf = (page: string) => readFileSync(page, 'utf8').replace(/```.*?```/gs, '');

function linksOf(page: string) {
  return [...proseOf(page).matchAll(/\]\((?!https?:)([^)#]*)#?([^)]*)\)/g)].map(
    ([, path, anchor]) => ({ target: path ? join(dirname(page), path) : page, anchor }),
  );
}

/** As GitHub makes them from the headings. */
const anchorsOf = (page: string) =>
  [...proseOf(page).matchAll(/^#+ (.*)/gm)].map(([, title]) =>
    title
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-'),
  );

test('every link in the docs leads to a file, and to a heading of it', () => {
  const broken = [...MANUAL, ...OTHERS.map((name) => join(ROOT, name))].flatMap((page) =>
    linksOf(page)
      .filter(
        ({ target, anchor }) =>
          !existsSync(target) || (anchor && !anchorsOf(target).includes(anchor)),
      )
      .map(({ target, anchor }) => `${relative(ROOT, page)}: ${relative(ROOT, target)}#${anchor}`),
  );
  expect(broken).toEqual([]);
});

test("every page is in the manual's index", () => {
  const index = join(ROOT, 'docs/README.md');
  const listed = [index, ...linksOf(index).map(({ target }) => target)];
  expect(MANUAL.filter((page) => !listed.includes(page))).toEqual([]);
});
