import type { FieldOptions } from '../../fields/options.js';
import { joinSelector, selectorStep } from '../../fields/selectors.js';

/** What the steps from the model down to here hand on to the fields below. */
export interface Lineage {
  /** The selector so far, then its aliases. */
  readonly selectors: readonly string[];
  /** In the middle of a dotted name: the selectors before it, which its aliases follow. */
  readonly aliasRoots?: readonly string[] | undefined;
  readonly path: string;
  readonly many: boolean;
  readonly hidden: boolean;
  readonly weight: number;
  /** An option set on a relation beats the related field's own. */
  readonly options: FieldOptions;
}

export const TOP: Lineage = { selectors: [''], path: '', many: false, hidden: false, weight: 1, options: {} };

const HANDED_ON = [
  'keepPunctuation',
  'match',
  'explicitOnly',
  'typos',
  'defaultOperator',
  'dateOnly',
  'sortIndex',
  'language',
  'markup',
];

export function extend(above: Lineage, name: string, options: FieldOptions, isArray: boolean, hidden = false): Lineage {
  const own = options.skipPrefix ? '' : (options.as ?? selectorStep(name, isArray));
  const aliases = [options.aliases ?? []].flat();
  const handedOn = Object.fromEntries(Object.entries(options).filter(([option]) => HANDED_ON.includes(option)));
  return {
    selectors: [
      ...above.selectors.map((prefix) => joinSelector(prefix, own)),
      ...(above.aliasRoots ?? above.selectors).flatMap((prefix) => aliases.map((alias) => joinSelector(prefix, alias))),
    ],
    path: pathBelow(above, name),
    many: above.many || isArray,
    hidden: above.hidden || hidden,
    weight: above.weight * (options.weight ?? 1),
    options: { ...handedOn, ...above.options },
  };
}

export function pathBelow({ path }: Pick<Lineage, 'path'>, name: string): string {
  return path ? `${path}.${name}` : name;
}

export function startDotted(lineage: Lineage): Lineage {
  return { ...lineage, aliasRoots: lineage.aliasRoots ?? lineage.selectors };
}
