import fc from 'fast-check';
import { setImmediate } from 'node:timers/promises';
import { expect, test } from 'vitest';
import { inOrder } from '../../steps/runner/in-order.ts';

async function pause(turns: number) {
  for (let turn = 0; turn < turns; turn++) await setImmediate();
}

test('pieces come in the order of the jobs, however long each takes', async () => {
  const pauses = fc.array(fc.array(fc.nat(6), { maxLength: 4 }), { maxLength: 12 });
  await fc.assert(
    fc.asyncProperty(pauses, fc.integer({ min: 1, max: 4 }), async (jobs, most) => {
      const taken: string[] = [];
      let [running, peak] = [0, 0];
      const start = async (job: number, give: (piece: number) => void) => {
        peak = Math.max(peak, ++running);
        for (const [piece, turns] of jobs[job]!.entries()) {
          await pause(turns);
          give(piece);
        }
        running--;
      };
      await inOrder(jobs.keys(), most, start, (piece, job) => taken.push(`${job}.${piece}`));
      expect(taken).toEqual(jobs.flatMap((own, job) => own.map((_, piece) => `${job}.${piece}`)));
      expect(peak).toBeLessThanOrEqual(most);
    }),
    { numRuns: 200, seed: 1 },
  );
});

test.each(['job', 'taker'])('a failing %s ends it, once no job is running', async (culprit) => {
  const [started, ended, taken]: number[][] = [[], [], []];
  const start = async (job: number, give: (piece: number) => void) => {
    started.push(job);
    await pause(job === 1 ? 1 : 9);
    ended.push(job);
    if (job === 1 && culprit === 'job') throw new Error('failed');
    give(job);
  };
  const take = (piece: number) => {
    if (piece === 1) throw new Error('failed');
    taken.push(piece);
  };
  await expect(inOrder(new Array(20).keys(), 3, start, take)).rejects.toThrow('failed');
  expect([taken, started, ended.sort()]).toEqual([[0], [0, 1, 2, 3], [0, 1, 2, 3]]);
});
