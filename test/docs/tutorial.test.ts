import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { blocksOf, typeIn } from '../support/manual.ts';
import { scratch } from '../support/run.ts';

/** The last digits of a fit depend on the version of Node. */
const rounded = (text: string) =>
  text.replace(/\d+\.\d{8,}(e-\d+)?/g, (number) => Number(number).toPrecision(6));

/** Matches the shown text whole, with any lines in the place of a line of three dots. */
function patternOf(shown: string) {
  const parts = shown.split(/^\.\.\.\n/m).map((part) => part.replace(/[^\w\s]/g, '\\$&'));
  return new RegExp(`^${parts.join('(?:.*\\n)*?')}$`);
}

test("the tutorial's commands print what it shows", async () => {
  const folder = scratch();
  const blocks = blocksOf('tutorial.md');
  expect(blocks.map(({ language }) => language).join(' ')).toMatch(/^sh text( sh text){5,}$/);
  for (let index = 0; index < blocks.length; index += 2) {
    const printed = await typeIn(folder, blocks[index].body);
    expect(rounded(printed)).toMatch(patternOf(rounded(blocks[index + 1].body)));
  }
  expect(readFileSync(join(folder, 'demo/tail.svg'), 'utf8')).toContain('U at 16');
});
