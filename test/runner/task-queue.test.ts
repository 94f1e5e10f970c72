import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Lane, TaskQueue, TEAM_BACKLOG, type Placing } from '../../steps/runner/task-queue.ts';

type Task = Placing & { name: string };
const [a, b, fresh] = [{ name: 'a' }, { name: 'b' }, { name: 'fresh' }];

function queueOf(tasks: Task[]) {
  const queue = new TaskQueue<Task>();
  for (const task of tasks) queue.add(task);
  return (...idle: { name: string }[]) => {
    const next = queue.take(idle, () => fresh);
    return next && `${next.task.name} on ${next.thread.name}`;
  };
}

test('tasks go by rank, and in their turn within one', () => {
  const take = queueOf([{ name: 'z', rank: 2 }, { name: 'x' }, { name: 'y', rank: 0 }]);
  expect([take(a), take(a, b), take(), take(a)]).toEqual([
    'x on a',
    'y on b',
    'z on fresh',
    undefined,
  ]);
});

test("a lane's task waits for its thread, and lets others pass", () => {
  const lane = new Lane();
  const take = queueOf([{ name: 'one', lane }, { name: 'two', lane }, { name: 'other' }]);
  expect([take(a), take(b), take(b), take(a, b)]).toEqual([
    'one on a',
    'other on b',
    undefined,
    'two on a',
  ]);
});

test("a team's task goes to a member wherever that stands among the idle", () => {
  const take = queueOf([{ name: 'merge', team: new Set([a]) }]);
  expect(take(a, b)).toBe('merge on a');
});

test('another thread joins a team only if it falls behind, or for want of other work', () => {
  const choice = (merges: number, chunks: number) => {
    const team = new Set([a]);
    const tasks = Array.from({ length: merges + chunks }, (_, at) =>
      at < merges ? { name: 'merge', team } : { name: 'chunk', rank: 1 },
    );
    return [queueOf(tasks)(b), team.size];
  };
  expect(choice(TEAM_BACKLOG, 1)).toEqual(['chunk on b', 1]);
  expect(choice(TEAM_BACKLOG + 1, 1)).toEqual(['merge on b', 2]);
  expect(choice(1, 0)).toEqual(['merge on b', 2]);
});

test('every task runs once, a lane on one thread, and no thread idles beside work', () => {
  const kind = fc.option(fc.nat(2), { nil: undefined });
  const drawn = fc.array(fc.record({ rank: fc.nat(3), lane: kind, team: kind }), { maxLength: 40 });
  const endings = fc.infiniteStream(fc.nat());
  fc.assert(
    fc.property(drawn, fc.integer({ min: 1, max: 5 }), endings, (specs, size, ending) => {
      const lanes = [0, 1, 2].map(() => new Lane());
      const teams = [0, 1, 2].map(() => new Set<object>());
      const queue = new TaskQueue<Placing>();
      const waiting = new Set<Placing>(
        specs.map(({ rank, lane = -1, team = -1 }) => ({
          rank,
          lane: lanes[lane],
          team: teams[team],
        })),
      );
      for (const task of waiting) queue.add(task);

      const [idle, busy]: object[][] = [[], []];
      const owners = new Map<Lane | undefined, object>();
      while (waiting.size > 0) {
        const next = busy.length < size ? queue.take(idle, () => ({})) : undefined;
        if (next) {
          const { task, thread } = next;
          expect(waiting.delete(task)).toBe(true);
          expect([...idle, ...busy]).not.toContain(thread);
          expect(thread).toBe(owners.get(task.lane) ?? thread);
          if (task.lane) owners.set(task.lane, thread);
          expect(busy.push(thread) + idle.length).toBeLessThanOrEqual(size);
          continue;
        }
        if (busy.length < size) {
          for (const { lane } of waiting) expect(busy).toContain(owners.get(lane));
        }
        idle.push(...busy.splice(ending.next().value % busy.length, 1));
      }
      expect(queue.takeAll()).toEqual([]);
    }),
    { numRuns: 300, seed: 1 },
  );
});
