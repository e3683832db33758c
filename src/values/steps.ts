import type { Field } from '../fields/field.js';

/** The way from one document, or subdocument, to its searchable values. `Source` stands for a related collection. */
export interface Branch<Source> {
  readonly steps: readonly Step<Source>[];
  readonly discriminatorKey: string;
  /** The steps that discriminators add, by the text of their key's value. */
  readonly variants: ReadonlyMap<string, readonly Step<Source>[]>;
}

export type Step<Source> = ValueStep | EmbeddedStep<Source> | RelationStep<Source>;

export interface ValueStep {
  readonly kind: 'value';
  readonly path: string;
  readonly from: 'path' | 'virtual' | 'method';
  /** The paths that the value is read or computed from; absent when they are not known. */
  readonly reads: readonly string[] | undefined;
  readonly slot: Field['slot'];
}

export interface EmbeddedStep<Source> {
  readonly kind: 'embedded';
  readonly path: string;
  readonly branch: Branch<Source>;
}

/** A join: the documents of `source` whose `foreignField` holds a value of this document's `localField`. */
export interface RelationStep<Source> {
  readonly kind: 'relation';
  /** The declared name, under which Mongoose populates it. */
  readonly path: string;
  readonly localField: string;
  readonly foreignField: string;
  readonly source: Source;
  readonly branch: Branch<Source>;
  readonly many: boolean;
  /** A populate virtual's own filter. */
  readonly match: Readonly<Record<string, unknown>> | undefined;
  /** For a `refPath`: the step applies where this path, from the top document, holds this name. */
  readonly when: { readonly path: string; readonly modelName: string } | undefined;
  /** Its place in the declaration, so that values come in one order whatever the batch. */
  readonly order: number;
}

/** The steps of a branch and of all its variants. */
export function allSteps<Source>(branch: Branch<Source>): Step<Source>[] {
  return [branch.steps, ...branch.variants.values()].flat();
}

/** Every step below these, depth first; `throughRelations` decides whether it leaves the document. */
export function* descend<Source>(steps: readonly Step<Source>[], throughRelations: boolean): Generator<Step<Source>> {
  for (const step of steps) {
    yield step;
    const goesOn = step.kind === 'embedded' || (step.kind === 'relation' && throughRelations);
    if (goesOn) yield* descend(allSteps(step.branch), throughRelations);
  }
}

export function slotsBelow<Source>(steps: readonly Step<Source>[]): Set<string> {
  const slots = new Set<string>();
  for (const step of descend(steps, true)) if (step.kind === 'value') slots.add(step.slot);
  return slots;
}

/** The paths of its own document that a branch reads, or `undefined` when that may be any. */
export function pathsRead<Source>(branch: Branch<Source>, prefix = ''): string[] | undefined {
  const paths = branch.variants.size > 0 ? [prefix + branch.discriminatorKey] : [];
  for (const step of allSteps(branch)) {
    const read = pathsReadBy(step, prefix);
    if (!read) return undefined;
    paths.push(...read);
  }
  return paths;
}

export function pathsReadBy<Source>(step: Step<Source>, prefix: string): string[] | undefined {
  if (step.kind === 'embedded') return pathsRead(step.branch, `${prefix}${step.path}.`);
  if (step.kind === 'relation') return [prefix + step.localField, ...(step.when ? [step.when.path] : [])];
  return step.reads?.map((path) => prefix + path);
}
