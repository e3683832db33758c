import { channel } from 'node:diagnostics_channel';
import { isRecord } from '../fields/rules.js';
import type { AnyModel } from '../schema/models.js';
import { Call } from './call.js';
import { CALL, type ReadOptions } from './options.js';
import { type Turns, turnsForOneSearch } from './turns.js';

/** What each search that succeeds publishes on the diagnostics channel `search-magic:search`. */
export interface SearchEvent {
  /** The model's name. For `searchAcross`, the names of all, joined by commas. */
  readonly model: string;
  /** Such as `searchBox`. A request of InstantSearch is `instantSearch` or `searchForFacetValues`. */
  readonly call: string;
  /** As it was typed. Empty for a query that was given as a tree. */
  readonly text: string;
  /** The matches, or the values or suggestions that were given. */
  readonly total: number;
  /** The steps that the hits needed. */
  readonly relaxed: readonly string[];
  /** How long the call took, waiting included. */
  readonly milliseconds: number;
  /** How many commands it sent. */
  readonly commands: number;
}

/** What a search's result says of it. */
export type SearchSummary = Pick<SearchEvent, 'total'> & Partial<Pick<SearchEvent, 'relaxed'>>;

/** One use of a public search. */
interface Search<Result> {
  readonly models: readonly AnyModel[];
  readonly call: string;
  readonly text: unknown;
  readonly summarize: (result: Result) => SearchSummary;
}

const searches = channel('search-magic:search');
const TURNS = Symbol('turns');

/** The searches that get these options hold no more connections together than one may. */
export function asOneSearch<Options extends object>(options: Options): Options {
  return { ...options, [TURNS]: turnsForOneSearch() };
}

/**
 * Runs a public search, and ends it when its time is up or its signal aborts, whatever it is waiting for.
 * `run` checks the options, and then hands them to `withDeadline`.
 */
export async function runSearch<Options extends object, Result>(
  search: Search<Result>,
  given: Options | undefined,
  run: (options: Options) => Promise<Result>,
): Promise<Result> {
  const [model] = search.models;
  const options = given ?? {};
  // `run` has the words to refuse these.
  if (!model || !isRecord(options)) return run(options as Options);

  const startedAt = performance.now();
  const call = new Call((options as { [TURNS]?: Turns })[TURNS]);
  const inCall: ReadOptions = { ...options, [CALL]: call };
  const result = await call.within(model, run(inCall as Options));
  if (searches.hasSubscribers) searches.publish(describe(search, result, call, performance.now() - startedAt));
  return result;
}

function describe<Result>(search: Search<Result>, result: Result, call: Call, milliseconds: number): SearchEvent {
  const { models, text } = search;
  const { total, relaxed = [] } = search.summarize(result);
  return {
    model: models.map(({ modelName }) => modelName).join(),
    call: search.call,
    text: typeof text === 'string' || typeof text === 'number' ? String(text) : '',
    total,
    relaxed: [...relaxed],
    milliseconds,
    commands: call.commands,
  };
}
