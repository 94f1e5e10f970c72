// Chooses which waiting task goes next, and to which thread.

/** Anything that tells one thread from another. */
type Thread = object;

/** The tasks of one lane run on one thread, so that they can share what it holds. */
export class Lane {
  thread?: Thread;
}

/**
 * The threads that have compiled the code of some tasks, which costs each a good part of a second.
 * Another thread leaves these tasks to them, unless it has nothing else to do or they fall behind.
 */
export type Team = Set<Thread>;

/** In waiting tasks for each thread of a team. One late chunk frees several merges at once. */
export const TEAM_BACKLOG = 8;

export interface Placing {
  lane?: Lane;
  team?: Team;
  /** Lower ranks go first, and the default is 0. */
  rank?: number;
}

const rankOf = ({ rank = 0 }: Placing): number => rank;

export class TaskQueue<Task extends Placing> {
  readonly #waiting: Task[] = [];

  add(task: Task): void {
    const place = this.#waiting.findLastIndex((other) => rankOf(other) <= rankOf(task)) + 1;
    this.#waiting.splice(place, 0, task);
  }

  takeAll(): Task[] {
    return this.#waiting.splice(0);
  }

  /** Those that could start now, given the idle threads. */
  ready(idle: readonly Thread[]): Task[] {
    return this.#waiting.filter(({ lane }) => !lane?.thread || idle.includes(lane.thread));
  }

  /** The thread leaves `idle`, or comes from `startThread` if that is empty. */
  take<Own extends Thread>(
    idle: Own[],
    startThread: () => Own,
  ): { task: Task; thread: Own } | undefined {
    const ready = this.ready(idle);
    const isLeftToTeam = ({ team }: Task): boolean =>
      team !== undefined &&
      team.size > 0 &&
      !idle.some((thread) => team.has(thread)) &&
      ready.filter((other) => other.team === team).length <= TEAM_BACKLOG * team.size;
    const task = ready.find((one) => !isLeftToTeam(one)) ?? ready[0];
    if (!task) return undefined;
    this.#waiting.splice(this.#waiting.indexOf(task), 1);

    const { lane, team } = task;
    const suited = idle.findLastIndex((one) =>
      lane?.thread ? one === lane.thread : team?.has(one),
    );
    // Where none is better suited, the index -1 takes the last, whose caches are the warmest.
    const thread = idle.splice(suited, 1)[0] ?? startThread();
    if (lane) lane.thread = thread;
    team?.add(thread);
    return { task, thread };
  }
}
