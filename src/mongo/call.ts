import type { AnyModel } from '../schema/models.js';
import { offAbort, onAbort } from './abort.js';
import { type Claimant, type Turns, turnsForOneSearch, turnsOfClient } from './turns.js';

const MAX_TIME_EXPIRED = { code: 50, codeName: 'MaxTimeMSExpired', message: 'operation exceeded time limit' };
/** The server ends a command at the deadline itself. If it has not said so this much later, the link has stalled. */
const GRACE_MS = 250;

/** The error that the server gives for a command that outlasts its `maxTimeMS`. */
export function timeoutError(model: AnyModel): Error {
  return new model.base.mongo.MongoServerError(MAX_TIME_EXPIRED);
}

/**
 * What the commands of one search have in common: a deadline, a signal and three connections.
 *
 * The app's signal never reaches the driver, which would close a connection for each command under way. The call
 * rejects at once, and those commands run to their end, unheard.
 */
export class Call implements Claimant {
  /** How many it has sent. */
  commands = 0;
  private isBounded = false;
  private maxTimeMS = Infinity;
  /** By `performance.now()`. */
  private deadline = Infinity;
  private signal: AbortSignal | undefined;
  private timer: NodeJS.Timeout | undefined;
  private hangUp: AbortController | undefined;
  /** For each promise of `within` whose work goes on, what rejects it. */
  private readonly pending = new Set<() => void>();

  /** Calls that count as one search share their `turns`. */
  constructor(private readonly turns: Turns = turnsForOneSearch()) {}

  /** Starts the clock. Only the first bounds count, so that a search within a search gets no more time. */
  bound(maxTimeMS: number | null | undefined, signal: AbortSignal | null | undefined): void {
    if (this.isBounded) return;
    this.isBounded = true;
    this.signal = signal ?? undefined;
    if (maxTimeMS) {
      this.maxTimeMS = maxTimeMS;
      this.deadline = performance.now() + maxTimeMS;
      this.hangUp = new AbortController();
    }
    if (this.pending.size > 0) this.watch();
  }

  /** In whole milliseconds; `Infinity` without a limit. */
  get timeLeft(): number {
    return Math.ceil(this.deadline - performance.now());
  }

  get hasStarted(): boolean {
    return this.commands > 0;
  }

  get isLate(): boolean {
    return this.timeLeft < this.maxTimeMS / 2 && !this.isOver;
  }

  /** For the driver. Soon after the deadline, it ends what still waits for a server, a connection or an answer. */
  get driverSignal(): AbortSignal | undefined {
    return this.hangUp?.signal;
  }

  throwIfOver(model: AnyModel): void {
    if (this.isOver) throw this.reason(model);
  }

  /** The outcome of `work`, unless the call is aborted or out of time before that. */
  within<Result>(model: AnyModel, work: Promise<Result>): Promise<Result> {
    return new Promise((resolve, reject) => {
      const end = () => reject(this.reason(model));
      const forget = () => {
        this.pending.delete(end);
        if (this.pending.size === 0) this.unwatch();
      };
      this.pending.add(end);
      if (this.pending.size === 1) this.watch();
      if (this.signal?.aborted) end();
      work.then(resolve, reject);
      work.then(forget, forget);
    });
  }

  /** Runs a command when it is its turn, if the call still runs then. */
  async send<Result>(model: AnyModel, command: () => Promise<Result>): Promise<Result> {
    this.throwIfOver(model);
    return this.within(model, this.inTurn(model, command));
  }

  /** The turns are held for as long as the connection is, which may be past the end of the call. */
  private async inTurn<Result>(model: AnyModel, command: () => Promise<Result>): Promise<Result> {
    const ofClient = turnsOfClient(model);
    await this.turns.take(this);
    await ofClient.take(this);
    try {
      this.throwIfOver(model);
      this.commands++;
      return await command();
    } finally {
      ofClient.release();
      this.turns.release();
    }
  }

  private get isOver(): boolean {
    return Boolean(this.signal?.aborted) || this.timeLeft <= 0;
  }

  private reason(model: AnyModel): unknown {
    return this.signal?.aborted ? this.signal.reason : timeoutError(model);
  }

  private watch(): void {
    if (this.signal) onAbort(this.signal, this.end);
    if (this.hangUp) this.timer = setTimeout(this.expire, Math.max(0, this.timeLeft));
  }

  private unwatch(): void {
    if (this.signal) offAbort(this.signal, this.end);
    clearTimeout(this.timer);
  }

  private readonly end = (): void => {
    if (this.signal) offAbort(this.signal, this.end);
    for (const end of this.pending) end();
  };

  private readonly expire = (): void => {
    // A timer can fire a little early.
    this.deadline = 0;
    this.timer = setTimeout(() => this.hangUp?.abort(), GRACE_MS);
    this.end();
  };
}
