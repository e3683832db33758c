import type { AnyModel } from '../schema/models.js';

/** The driver's default. */
const USUAL_POOL_SIZE = 100;
const ENOUGH_TURNS = 16;
const CONNECTIONS_PER_SEARCH = 3;

/** The call that a command belongs to, as far as its place in the queue depends on it. */
export interface Claimant {
  /** It has sent a command. */
  readonly hasStarted: boolean;
  /** It has used up half its time, and still runs. */
  readonly isLate: boolean;
}

interface Waiting {
  readonly claimant: Claimant;
  readonly start: () => void;
}

/** A semaphore: so many commands run at once, and the others wait. */
export class Turns {
  private readonly waiting: Waiting[] = [];

  constructor(private free: number) {}

  /** `undefined` if a turn was free, and otherwise a promise of one. Either way, it must be released. */
  take(claimant: Claimant): Promise<void> | undefined {
    if (this.free === 0) return new Promise((start) => this.waiting.push({ claimant, start }));
    this.free--;
    return undefined;
  }

  release(): void {
    const next = this.next();
    if (next) next.start();
    else this.free++;
  }

  /**
   * Searches that have started go first: if 200 shared the turns evenly, all would be half done when their time ran out.
   * New ones start in order, unless the oldest is late. Then there are more than can be served, and each would start
   * with too little time left, so the newest goes first.
   */
  private next(): Waiting | undefined {
    const { waiting } = this;
    // Asked now, since a search may have started while its other commands waited.
    const started = waiting.findIndex(({ claimant }) => claimant.hasStarted);
    if (started >= 0) return waiting.splice(started, 1)[0];
    return waiting[0]?.claimant.isLate ? waiting.pop() : waiting.shift();
  }
}

export function turnsForOneSearch(): Turns {
  return new Turns(CONNECTIONS_PER_SEARCH);
}

const byClient = new WeakMap<object, Turns>();

/**
 * At most half the pool, so that the app keeps the other half. But 16 commands at once keep a process busy, and more
 * only make the app's own answers queue behind theirs. An app whose server is far away gets more from a larger pool:
 * a pool of 10 gives 5 turns, one of 100 gives 16, and one of 400 gives 50.
 */
export function turnsForPool(size: number): number {
  const enough = Math.max(ENOUGH_TURNS, size / 8);
  return Math.max(1, Math.floor(Math.min(size / 2, enough)));
}

/** The connections of `useDb` share a client, and so its turns. */
export function turnsOfClient({ db }: AnyModel): Turns {
  // A connection has no client until it is opened.
  const client = db.getClient() as ReturnType<typeof db.getClient> | undefined;
  let turns = byClient.get(client ?? db);
  if (!turns) {
    // A size of 0 means no limit.
    const poolSize = client?.options.maxPoolSize || USUAL_POOL_SIZE;
    turns = new Turns(turnsForPool(poolSize));
    byClient.set(client ?? db, turns);
  }
  return turns;
}
