import type { Field, FieldType } from '../../fields/field.js';
import { fold } from '../../text/fold.js';
import type { Language } from '../../text/language.js';
import { shortHash } from '../../values/hash.js';
import type { Lineage } from './lineage.js';

export interface Leaf {
  readonly type: FieldType;
  readonly hash: boolean;
  readonly skipsPrefix: boolean;
  readonly language: Language | undefined;
}

/** Collects a graph's fields, and refuses two with one selector. */
export class FieldSet {
  private readonly bySlot = new Map<string, Field>();
  private readonly owners = new Map<string, { slot: string; path: string; skipsPrefix: boolean }>();

  constructor(private readonly fail: (path: string, problem: string) => never) {}

  get fields(): Field[] {
    return [...this.bySlot.values()];
  }

  /** Returns the field's slot. */
  add(lineage: Lineage, leaf: Leaf): string {
    const field = fieldOf(lineage, leaf);
    // `a.b` and `a_b` would be stored under one name.
    for (const name of [field.selector, field.selector && field.slot, ...field.aliases])
      if (name) this.claim(name, field, leaf.skipsPrefix);
    const twin = this.bySlot.get(field.slot);
    this.bySlot.set(field.slot, twin ? merge(twin, field) : field);
    return field.slot;
  }

  /** One path may come twice, from a refPath's models or from discriminators, and bare words share their prefix. */
  private claim(name: string, { slot, path }: Field, skipsPrefix: boolean): void {
    const owner = this.owners.get(fold(name)) ?? { slot, path, skipsPrefix };
    if (owner.slot !== slot || (owner.path !== path && !(owner.skipsPrefix && skipsPrefix))) {
      this.fail(path, `It has the selector "${name}", as "${owner.path}" does. Rename one of them with "as".`);
    }
    this.owners.set(fold(name), owner);
  }
}

function fieldOf({ selectors, path, many, hidden, weight, options }: Lineage, leaf: Leaf): Field {
  const [selector = '', ...aliases] = selectors;
  const { type, hash } = leaf;
  const holdsText = type === 'string' || type === 'mixed';
  const language = options.language === undefined ? leaf.language : (options.language ?? undefined);
  return {
    selector,
    path,
    aliases,
    slot: selector.replaceAll('.', '_') || `_${shortHash(path, 6)}`,
    type,
    hash,
    many: many || type === 'mixed',
    hidden,
    weight,
    // As fragments, "e" would find every document that has a boolean.
    match: type === 'boolean' ? 'word' : (options.match ?? 'fragment'),
    keepPunctuation: options.keepPunctuation ?? false,
    explicitOnly: options.explicitOnly ?? false,
    allowsTypos: options.typos ?? true,
    equalsByDefault: options.defaultOperator === '=',
    dateOnly: options.dateOnly ?? false,
    sortIndex: options.sortIndex ?? false,
    language: holdsText ? language : undefined,
    markup: holdsText ? options.markup : undefined,
  };
}

function merge(first: Field, second: Field): Field {
  const type = first.type === second.type ? first.type : 'mixed';
  const either = (name: 'hash' | 'many' | 'hidden' | 'explicitOnly' | 'sortIndex') => first[name] || second[name];
  return {
    ...first,
    type,
    aliases: [...new Set([...first.aliases, ...second.aliases])],
    hash: either('hash'),
    many: either('many') || type === 'mixed' || first.path !== second.path,
    hidden: either('hidden'),
    explicitOnly: either('explicitOnly'),
    sortIndex: either('sortIndex'),
    allowsTypos: first.allowsTypos && second.allowsTypos,
  };
}
