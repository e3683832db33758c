import type { Schema } from 'mongoose';
import { asError, SearchDefinitionError } from '../errors.js';
import type { Boost, EqualityBoost, NumberBoost, RecencyBoost } from '../fields/boost.js';
import { checkOptions, isText, OBJECT, type Rule } from '../fields/rules.js';
import { spellingHint } from '../text/nearest.js';
import { isHash } from '../values/atoms.js';
import { inspectDeep, isList, isStored, type Shape } from './inspect.js';
import { type AnyModel, schemasOf } from './models.js';

/** A path that a boost reads. */
export interface BoostPath {
  readonly path: string;
  /** Whether it can hold an array, or lies in one. */
  readonly mayBeList: boolean;
  /** Whether the schema says that it does. */
  readonly isList: boolean;
}

/** A rule of the `boost` option, checked against the schema and with its defaults filled in. */
export type BoostRule = { readonly weight: number } & (
  | ({ readonly kind: 'by' } & BoostPath)
  | ({ readonly kind: 'recent'; readonly halfLifeDays: number; readonly now: Date } & BoostPath)
  | { readonly kind: 'where'; readonly equalities: readonly (BoostPath & { readonly values: readonly unknown[] })[] }
);

type Fail = (name: string, problem: string) => never;

/** Together these keep every product of weights finite. */
const LIMITS = { rules: 16, weight: 1_000_000 } as const;

const PATH: Rule = ['a path of the schema', isText];
const WEIGHT: Rule = [
  `a number above 0 and at most ${LIMITS.weight.toLocaleString('en-US')}`,
  (value) => typeof value === 'number' && value > 0 && value <= LIMITS.weight,
];
const RULES = {
  by: { by: PATH, weight: WEIGHT },
  recent: {
    recent: PATH,
    halfLifeDays: ['a positive number', (value) => Number.isFinite(value) && Number(value) > 0],
    weight: WEIGHT,
  },
  where: { where: OBJECT, weight: WEIGHT },
} as const satisfies Record<string, Record<string, Rule>>;

/** Calls `fail` with the first fault, named by the rule's place, as in `boost[1]`. */
export function boostRulesOf(model: AnyModel, boosts: readonly Boost[], now: Date, fail: Fail): BoostRule[] {
  if (boosts.length > LIMITS.rules) fail('boost', `The option "boost" can have at most ${LIMITS.rules} rules.`);
  return boosts.map((boost, index) =>
    ruleOf(model, boost, now, (_name, problem) => fail('boost', `In boost[${index}]: ${problem}`)),
  );
}

/** The rules of the plugin's own option, where a fault is one of the declaration. */
export function declaredBoosts(model: AnyModel, boosts: readonly Boost[] = [], now = new Date()): BoostRule[] {
  return boostRulesOf(model, boosts, now, (name, problem) => {
    throw new SearchDefinitionError(model.modelName, name, problem);
  });
}

function ruleOf(model: AnyModel, boost: Boost, now: Date, fail: Fail): BoostRule {
  const [kind, another] = (['by', 'recent', 'where'] as const).filter((name) => Reflect.get(boost, name) !== undefined);
  if (!kind || another) return fail('boost', 'A rule needs exactly one of "by", "recent" and "where".');
  checkOptions(boost, RULES[kind], fail);
  const { by, recent, where, halfLifeDays = 30, weight } = boost as Partial<NumberBoost & RecencyBoost & EqualityBoost>;
  if (by) return { kind: 'by', ...storedPath(model, by, 'number', fail), weight: weight ?? 1 };
  if (recent)
    return { kind: 'recent', ...storedPath(model, recent, 'date', fail), halfLifeDays, now, weight: weight ?? 1 };
  const equalities = Object.entries(where ?? {}).map(([path, given]) => ({
    ...storedPath(model, path, undefined, fail),
    values: [given].flat().map((value) => castValue(model, path, value, fail)),
  }));
  if (equalities.length === 0) fail('where', '"where" needs a path and its value, such as { featured: true }.');
  return { kind: 'where', equalities, weight: weight ?? 2 };
}

function shapeOf(schema: Schema, path: string): Shape | undefined {
  // An expression would read such a name as an operator or a variable.
  return /(?:^|\.)(?:\$|\.|$)/.test(path) ? undefined : inspectDeep(schema, path);
}

/** A stored path that holds a value, of this type if one is given. */
export function storedPath(
  { schema }: AnyModel,
  path: string,
  type: 'number' | 'date' | undefined,
  fail: Fail,
): BoostPath {
  const shape = schemasOf(schema).flatMap((each) => shapeOf(each, path) ?? [])[0];
  if (!shape) return fail(path, `The schema has no path "${path}".${spellingHint(path, Object.keys(schema.paths))}`);
  if (!isStored(shape)) fail(path, `"${path}" is not stored, so MongoDB cannot read it. Name a stored path.`);
  const holds = shape.kind === 'value' ? shape.type : undefined;
  if (type && holds !== type && holds !== 'mixed') fail(path, `"${path}" does not hold a ${type}.`);
  if (!holds && shape.kind !== 'join') fail(path, `"${path}" holds other paths. Name one of them, with a dot.`);
  return { path, isList: isList(shape), mayBeList: isList(shape) || holds === 'mixed' };
}

/** As a filter's value would be, so that the text of an id equals the id. */
function castValue(model: AnyModel, path: string, value: unknown, fail: Fail): unknown {
  if (value === undefined || value instanceof RegExp || Array.isArray(value) || isHash(value)) {
    fail(path, `"where" tests only for equality. Give "${path}" a value, or an array of values.`);
  }
  const owner = [model, ...Object.values(model.discriminators ?? {})].find(({ schema }) => shapeOf(schema, path));
  try {
    const cast = owner?.find().cast(owner, { [path]: { $in: [value] } });
    return cast?.[path]?.$in?.[0] ?? value;
  } catch (error) {
    return fail(path, asError(error).message);
  }
}
