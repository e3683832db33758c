import { fold } from '../text/fold.js';
import type { Field } from './field.js';

/** Fields by every name a query may use. A field left out of the catalog is out of a query's reach. */
export class Catalog {
  /** The fields that a term without a selector searches. */
  readonly implicit: readonly Field[];
  /** The fields that have a selector. */
  readonly named: readonly Field[];
  private readonly byName = new Map<string, Field>();

  constructor(readonly fields: readonly Field[]) {
    this.implicit = fields.filter((field) => !field.explicitOnly);
    this.named = fields.filter((field) => field.selector !== '');
    // Selectors go in last, so that they win over another field's declared path.
    for (const field of this.named) this.byName.set(fold(field.path), field);
    for (const field of fields) {
      for (const name of [...field.aliases, field.selector]) if (name) this.byName.set(fold(name), field);
    }
  }

  find(name: string): Field | undefined {
    return this.byName.get(fold(name));
  }

  /** Like `find`, and also reads `extra.os` as a key of the hash `extra`. */
  locate(name: string): { field: Field; key?: string } | undefined {
    const field = this.find(name);
    if (field) return { field };
    const folded = fold(name);
    for (const [prefix, hash] of this.byName) {
      if (hash.hash && folded.startsWith(`${prefix}.`)) return { field: hash, key: folded.slice(prefix.length + 1) };
    }
    return undefined;
  }

  /** The fields meant by a name in an allow or deny list, where a relation's name stands for all it brings. */
  coveredBy(name: string): Field[] {
    const folded = fold(name);
    const exact = this.find(name);
    return this.fields.filter((field) => field === exact || `${fold(field.path)}.`.startsWith(`${folded}.`));
  }

  selectors(): string[] {
    return this.named.map((field) => field.selector);
  }
}
