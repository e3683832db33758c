import type { Document } from 'mongoose';
import type { Field } from '../fields/field.js';
import type { AnyModel } from '../graph/models.js';
import { touches } from '../sync/writes/touches.js';
import { type Atom, atomsOf, entryOf, isHash } from '../values/atoms.js';
import {
  addValue,
  type Holder,
  isLive,
  listOf,
  ownTargets,
  readPath,
  readValue,
  type Visit,
  visitOf,
  walk,
} from '../values/gather.js';
import { type Branch, pathsRead, type RelationStep, type Step, slotsBelow } from '../values/steps.js';
import type { Values } from '../values/stored.js';
import { isLoaded, pathsChanged, placeOf } from './loaded.js';

/** A field's values in one document. From `searchable_values` there are only words, in no order. */
export interface Known {
  readonly atoms: readonly Atom[];
  readonly isWordsOnly?: boolean;
}

/** What a document in memory can tell of its searchable values. */
export class View {
  private readonly values: Values = new Map();
  /** The slots that the document's own fields and populated relations leave open. */
  private readonly open = new Set<string>();
  /** Of those, the ones whose stored values are outdated by a change. */
  private readonly outdated = new Set<string>();
  private readonly known = new Map<Field, Known | undefined>();

  constructor(
    private readonly document: Document,
    root: Branch<AnyModel>,
    private readonly separator: string,
  ) {
    this.read(root, document as Holder, false);
  }

  /** `undefined` when the document lacks what it takes to know. */
  of(field: Field): Known | undefined {
    if (!this.known.has(field)) {
      const isOwn = !this.open.has(field.slot);
      this.known.set(field, isOwn ? { atoms: atomsOf(field, this.values.get(field.slot)) } : this.stored(field));
    }
    return this.known.get(field);
  }

  private stored(field: Field): Known | undefined {
    if (this.outdated.has(field.slot) || !field.selector) return undefined;
    const values: unknown = this.document.get('arrangeable_values');
    if (isHash(values) && isLoaded(this.document, [`arrangeable_values.${field.selector}`])) {
      return { atoms: atomsOf(field, values[field.selector]) };
    }
    const entries: unknown = this.document.get('searchable_values');
    if (!Array.isArray(entries) || field.hash) return undefined;
    const start = entryOf(field, '', '', this.separator);
    const words = Array.from(entries, String).flatMap((entry) =>
      entry.startsWith(start) ? entry.slice(start.length) : [],
    );
    return { atoms: atomsOf(field, words), isWordsOnly: field.type !== 'number' && field.type !== 'boolean' };
  }

  private read(branch: Branch<AnyModel>, top: Holder, inList: boolean): void {
    walk(branch, visitOf(top, inList), {
      enter: (step, visit) => {
        const isThere = hasAllFor(step, visit.holder);
        if (!isThere) this.leaveOpen(step, visit);
        return isThere;
      },
      value: (step, visit) => addValue(this.values, step.slot, readValue(visit.holder, step), visit.inList),
      relation: (step, visit) => {
        const related = populatedOf(step, visit);
        if (!related) this.leaveOpen(step, visit);
        for (const each of related ?? []) this.read(step.branch, each, visit.inList || step.many);
      },
    });
  }

  private leaveOpen(step: Step<AnyModel>, { top, prefix }: Visit): void {
    const paths = pathsRead({ steps: [step], variants: new Map(), discriminatorKey: '' }, prefix);
    const isChanged = isLive(top) && touches(pathsChanged(top as unknown as Document), paths);
    for (const slot of slotsBelow([step])) {
      this.open.add(slot);
      if (isChanged) this.outdated.add(slot);
    }
  }
}

function hasAllFor(step: Step<AnyModel>, holder: Holder): boolean {
  // A lean document has no virtuals, and does not say what was selected.
  if (!isLive(holder)) return step.kind !== 'value' || step.from === 'path';
  const document = holder as unknown as Document;
  if (step.kind === 'value') return isLoaded(document, step.reads);
  if (step.kind === 'relation') return isLoaded(document, [step.localField]);
  const paths = pathsRead(step.branch, `${step.path}.`);
  return isLoaded(document, paths ?? [step.path]);
}

/** The related documents, or `undefined` unless all of them are populated. */
function populatedOf(step: RelationStep<AnyModel>, visit: Visit): Holder[] | undefined {
  const held = readPath(visit.holder, step.path);
  const isVirtual = step.path !== step.localField;
  if (isVirtual && listOf(readPath(visit.holder, step.localField)).length === 0) return [];
  if ((isVirtual && held === undefined) || isPartlyPopulated(step, visit)) return undefined;
  const related = ownTargets(step, visit, held);
  if (!related.every((each) => isLive(each) || (isHash(each) && '_id' in each))) return undefined;
  return related as Holder[];
}

interface Population {
  readonly options?: {
    readonly match?: unknown;
    readonly perDocumentLimit?: number;
    readonly select?: unknown;
    readonly options?: { readonly limit?: number; readonly lean?: unknown };
  };
}

function isPartlyPopulated({ path }: RelationStep<AnyModel>, { holder }: Visit): boolean {
  if (!isLive(holder)) return false;
  const { owner, prefix } = placeOf(holder as unknown as Document);
  const populationOf = (document: object, name: string) =>
    (document as { $__: { populated?: Record<string, Population> } }).$__.populated?.[name];
  const { match, perDocumentLimit, select, options } =
    (populationOf(holder, path) ?? populationOf(owner, prefix + path))?.options ?? {};
  return Boolean(match || perDocumentLimit || options?.limit || (select && options?.lean));
}
