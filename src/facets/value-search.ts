import type { Field } from '../fields/field.js';
import { wholeHighlightOf } from '../highlight/highlights.js';
import type { Highlight } from '../highlight/snippet.js';
import { aggregate } from '../mongo/commands.js';
import { type ReadOptions, sharedOptions } from '../mongo/options.js';
import type { Filter } from '../mongo/rows.js';
import { evaluate } from '../plan/evaluate.js';
import { enforceLimit } from '../query/syntax.js';
import { all, type Condition, EVERYTHING, NOTHING, positiveTests } from '../resolve/condition.js';
import type { Context } from '../resolve/context.js';
import { textCondition } from '../resolve/text-conditions.js';
import { typoAllowance } from '../resolve/typos.js';
import type { AnyModel } from '../schema/models.js';
import { decimalOf } from '../schema/store.js';
import { foldValue } from '../text/fold.js';
import { splitWords } from '../text/words.js';
import { atomsOf } from '../values/atoms.js';
import { recordOf } from '../values/record.js';
import type { Counting } from './counts.js';
import {
  type Facet,
  type FacetValue,
  facetInputs,
  facetValuesOf,
  groupingStages,
  sortStage,
  type ValueRow,
} from './facets.js';
import { groupInputs } from './groups.js';
import { conditionOf, narrowed } from './narrow.js';
import { hasManyValues, isSameTarget } from './targets.js';

/** A search among the values of one facet. */
export interface ValueSearch {
  readonly facet: Facet;
  /** What a value must match, and so a document too. */
  readonly condition: Condition;
}

export interface FacetHit extends FacetValue {
  readonly highlight: Highlight | undefined;
}

/** The text is words and no syntax. They match as in any search of the field, but the start of a word is enough. */
export function valueSearchOf(given: Facet, text: string, context: Context): ValueSearch {
  enforceLimit(context.syntax, 'characters', text.length, 0);
  enforceLimit(context.syntax, 'terms', splitWords(foldValue(text), false).length, 0);
  if (foldValue(text) === '') return { facet: given, condition: EVERYTHING };
  const field: Field = given.field.match === 'word' ? { ...given.field, match: 'prefix' } : given.field;
  const target = { field, key: given.key, byType: given.key !== undefined };
  const editsFor = context.typos ? typoAllowance() : undefined;
  const condition = textCondition([target], { text, quote: 'single', isNamed: true, editsFor }, context);
  return { facet: given, condition: condition ?? NOTHING };
}

/** The commonest values that match, counted as the facet is: without its own refinement. */
export async function searchValues(
  model: AnyModel,
  filter: Filter,
  { facet, condition }: ValueSearch,
  { refinements, distinct }: Pick<Counting, 'refinements' | 'distinct'>,
  options: ReadOptions,
): Promise<FacetHit[]> {
  const others = refinements.filter(({ target }) => !isSameTarget(target, facet));
  // A document that has a matching value brings its other values too, which only `hitOf` can tell apart.
  const areAllHits = condition === EVERYTHING || !hasManyValues(facet);
  const pipeline = [
    { $match: narrowed(model, filter, all([condition, conditionOf(others)])) },
    { $project: { _id: 0, ...facetInputs(facet, 'f'), ...groupInputs(distinct) } },
    ...groupingStages(facet, 'f', distinct !== undefined),
    sortStage(facet),
    ...(areAllHits ? [{ $limit: facet.size }] : []),
  ];
  const hits: FacetHit[] = [];
  for await (const row of await aggregate<ValueRow>(model, pipeline, sharedOptions(options))) {
    hits.push(...facetValuesOf(facet, [row]).flatMap((value) => hitOf(model, facet, condition, value, areAllHits)));
    if (hits.length === facet.size) break;
  }
  return hits;
}

function hitOf(model: AnyModel, facet: Facet, condition: Condition, value: FacetValue, isHit: boolean): FacetHit[] {
  const decimal = decimalOf(model);
  const { field } = facet;
  const record = () => recordOf(field, atomsOf(field, value.value, facet.key), decimal);
  if (!isHit && evaluate(condition, record) !== true) return [];
  const searched = positiveTests(condition)[0]?.field;
  const highlight = searched && wholeHighlightOf(condition, { field: searched, key: facet.key }, value.value);
  return [{ ...value, highlight }];
}
