import type { mongo } from 'mongoose';
import { type Request, withRarestPath } from '../execute/choose-path.js';
import { planFor } from '../execute/filters.js';
import { profileOf } from '../execute/profile.js';
import type { SearchFilter } from '../fields/options.js';
import type { Rule } from '../fields/rules.js';
import { explainFind } from '../mongo/commands.js';
import { type ReadOptions, withDeadline } from '../mongo/options.js';
import { readText } from '../reading/read.js';
import { TypedText } from '../reading/typed-text.js';
import { contextOf } from '../resolve/context.js';
import { describe } from '../resolve/describe.js';
import { Scope } from '../retrieve/scope.js';
import type { AnyModel } from '../schema/models.js';
import { BOX_RULES, type BoxOptions, stepsOf } from './box.js';
import { addPlan, intend, scopedFind } from './query.js';
import { SCOPED_RULES, type ScopedOptions } from './scope.js';

/** The options of `explainSearch`. */
export interface ExplainOptions<Name extends string = string> extends ScopedOptions<Name> {
  /** With it, the text is read as `searchBox` reads it with these steps. Without, as `searchFor` does. */
  readonly relax?: BoxOptions['relax'];
}

/** What `explainSearch` gives. */
export interface SearchExplanation {
  /** How the text was read, in words. For people: its wording may change. */
  readonly reading: string;
  /** The filter sent to MongoDB. */
  readonly filter: SearchFilter;
  /** The names of the indexes used; none for a scan of the collection. */
  readonly indexes: readonly string[];
  /** The index entries that the server read. */
  readonly keysExamined: number;
  /** The documents that the server read. */
  readonly documentsExamined: number;
  /** The documents that match. */
  readonly matches: number;
  /** The server's time. */
  readonly milliseconds: number;
}

export async function explainSearch(
  model: AnyModel,
  query: unknown,
  given?: ExplainOptions,
): Promise<SearchExplanation> {
  const context = contextOf(profileOf(model), given, { ...SCOPED_RULES, relax: BOX_RULES.relax as Rule });
  const options = withDeadline(given ?? {});
  const text = options.relax === undefined ? undefined : new TypedText(query, context);
  let plan = planFor(model, query, context);
  let filter: SearchFilter = {};
  let explained: mongo.Document = {};
  const answer = async (request: Request, finding: ReadOptions) => {
    const read = text ? (await readText(new Scope(model, request), text, stepsOf(options))).matches.request : request;
    plan = read.plans[0] ?? plan;
    filter = await withRarestPath(read);
    explained = await explainFind(model, filter, finding);
    return [];
  };
  const find = intend(scopedFind(model, options), { answer });
  await (text ? find : addPlan(find, plan));
  const { totalKeysExamined, totalDocsExamined, nReturned, executionTimeMillis } = explained.executionStats ?? {};
  return {
    reading: describe(plan.condition),
    filter,
    indexes: [...new Set(indexesIn(explained.queryPlanner?.winningPlan))],
    keysExamined: Number(totalKeysExamined),
    documentsExamined: Number(totalDocsExamined),
    matches: Number(nReturned),
    milliseconds: Number(executionTimeMillis),
  };
}

/** The shape of a plan differs between server versions, and on a sharded cluster. */
function indexesIn(stage: unknown): string[] {
  if (typeof stage !== 'object' || stage === null) return [];
  return Object.entries(stage).flatMap(([name, inner]) =>
    name === 'indexName' ? String(inner) : name === 'rejectedPlans' ? [] : indexesIn(inner),
  );
}
