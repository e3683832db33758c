import type { Document } from 'mongoose';
import type { Field } from '../fields/field.js';
import { touches } from '../fields/paths.js';
import type { FieldTest, Test } from '../resolve/condition.js';
import type { AnyModel } from '../schema/models.js';
import { atomsOf } from '../values/atoms.js';
import { addValue, type Holder, isLive, readValue, type Visit, visitOf, walk } from '../values/gather.js';
import { type Branch, pathsReadBy, type Step, slotsBelow } from '../values/steps.js';
import type { Values } from '../values/stored.js';
import { pathsChanged } from './changes.js';
import { hasAllElements, isLoaded } from './loaded.js';
import { placeOf } from './place.js';
import { populatedOf } from './populated.js';
import { type Known, storedIn } from './stored.js';

const WORD_TESTS: readonly Test['kind'][] = ['word', 'stem', 'typo', 'wordPattern'];

/** What a document in memory can tell of its searchable values: from its own fields first, then from the stored ones. */
export class View {
  private readonly values: Values = new Map();
  /** The slots that the document's own fields and populated relations leave open. */
  private readonly open = new Set<string>();
  /** Of those, the ones whose stored values are outdated by a change. */
  private readonly outdated = new Set<string>();
  /** The slots read from lean documents, which do not say whether a hidden path was selected. */
  private readonly lean = new Set<string>();
  private readonly known = new Map<Field, Known | undefined>();

  constructor(
    private readonly document: Document,
    root: Branch<AnyModel>,
    private readonly separator: string,
  ) {
    const { owner, prefix } = placeOf(document);
    this.read(root, { holder: document as unknown as Holder, top: owner as unknown as Holder, prefix, inList: false });
  }

  /** `undefined` when the document lacks what it takes to know. */
  of(field: Field): Known | undefined {
    if (!this.known.has(field)) this.known.set(field, this.find(field));
    return this.known.get(field);
  }

  /** Like `of`, but only if it is enough to decide the test. */
  deciding({ field, test, term, isSynonym, isCodeOrder }: FieldTest): Known | undefined {
    const known = this.of(field);
    if (!known?.isWordsOnly) return known;
    // A phrase that stands for one typed word, as `iphone 15` for `iphone15`, only adds to what the word finds.
    const isOneWord = test.kind === 'phrase' && (test.words.length === 1 || (term && !isSynonym && !isCodeOrder));
    const isAboutWords = WORD_TESTS.includes(test.kind) || isOneWord;
    return isAboutWords || (test.kind === 'present' && known.atoms.length > 0) ? known : undefined;
  }

  private find(field: Field): Known | undefined {
    const { slot, hidden } = field;
    const isOpen = this.open.has(slot) || (hidden && this.lean.has(slot));
    if (!isOpen) return { atoms: atomsOf(field, this.values.get(slot)) };
    return this.outdated.has(slot) ? undefined : storedIn(this.document, field, this.separator);
  }

  private read(branch: Branch<AnyModel>, start: Visit): void {
    walk(branch, start, {
      enter: (step, visit) => {
        if (!isLive(visit.holder)) for (const slot of slotsBelow([step])) this.lean.add(slot);
        const isThere = hasAllFor(step, visit.holder);
        if (!isThere) this.leaveOpen(step, visit);
        return isThere;
      },
      value: (step, visit) => addValue(this.values, step.slot, readValue(visit.holder, step), visit.inList),
      relation: (step, visit) => {
        const related = populatedOf(step, visit);
        if (!related) this.leaveOpen(step, visit);
        for (const each of related ?? []) this.read(step.branch, visitOf(each, visit.inList || step.many));
      },
    });
  }

  private leaveOpen(step: Step<AnyModel>, { top, prefix }: Visit): void {
    const isChanged = isLive(top) && touches(pathsChanged(top as unknown as Document), pathsReadBy(step, prefix));
    for (const slot of slotsBelow([step])) {
      this.open.add(slot);
      if (isChanged) this.outdated.add(slot);
    }
  }
}

function hasAllFor(step: Step<AnyModel>, holder: Holder): boolean {
  // A lean document has no virtuals or methods.
  if (!isLive(holder)) return step.kind !== 'value' || step.from === 'path';
  const document = holder as unknown as Document;
  if (step.kind === 'value') return isLoaded(document, step.reads);
  if (step.kind === 'relation') return isLoaded(document, [step.localField]) && hasRefPath(step.when?.path, document);
  // Each subdocument answers for its own paths, once it is sure that all subdocuments are there.
  return hasAllElements(document, step.path);
}

function hasRefPath(path: string | undefined, document: Document): boolean {
  return path === undefined || isLoaded(placeOf(document).owner, [path]);
}
