// The build's turning of loops, against the same source run as JavaScript.
import { main } from 'assemblyscript/asc';
import { transformSync } from 'esbuild';
import { expect, test } from 'vitest';
import { LoopTurner } from '../../../scripts/kernel-loops.ts';

// `trace` records every test, step and body in its order.
const SOURCE = `
let trace = 0;
function note(mark: i32): i32 { trace = (trace * 31 + mark) & 0xffffff; return mark; }
export function run(count: i32): i32 {
  trace = 1;
  for (let index = 0, other = 7; note(index) < count; index++, note(other++)) {
    if (index % 3 === 1) continue;
    else for (let inner = index; inner < 4; inner++) note(100 + inner);
    if (index === 8) break;
    const count = 200;
    note(count);
  }
  let left = count;
  while (note(--left) > 0) if (left & 1) continue; else note(300);
  for (;;) { for (; left < 3;) note(400 + left++); if (++left > 5) break; }
  return trace;
}`;

async function compiled(transforms: LoopTurner[]) {
  let binary = new Uint8Array(0);
  const { error, stderr } = await main(['in.ts', '--outFile', 'out.wasm', '--runtime', 'stub'], {
    transforms,
    readFile: (name) => (name === 'in.ts' ? SOURCE : null),
    writeFile: (_name, contents) => void (binary = contents),
  });
  expect(error, stderr.toString()).toBeNull();
  return binary;
}

test('turned loops take the same steps, with none, one or many turns', async () => {
  const { code } = transformSync(SOURCE.replace('export ', ''), { loader: 'ts' });
  const plainly = new Function(`${code}; return run;`)();
  const binary = await compiled([new LoopTurner()]);
  expect(binary).not.toEqual(await compiled([]));
  const { run } = new WebAssembly.Instance(new WebAssembly.Module(binary)).exports;
  for (let count = -1; count < 12; count++) expect(run(count)).toBe(plainly(count));
});
