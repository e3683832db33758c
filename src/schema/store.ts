import type { Connection } from 'mongoose';
import type { Field } from '../fields/field.js';
import type { Settings } from '../fields/settings.js';
import { declaredMeaning } from '../meaning/declared.js';
import type { Meaning } from '../meaning/meaning.js';
import { signatureOf } from '../values/format.js';
import { readPath } from '../values/gather.js';
import { formerSignature } from '../values/older-formats.js';
import type { DecimalFactory } from '../values/scalars.js';
import { allSteps, descend, pathsRead, type RelationStep, type Step, slotsBelow } from '../values/steps.js';
import type { Layout } from '../values/stored.js';
import { type Graph, modelGraph } from './graph.js';
import { type AnyModel, baseOf } from './models.js';
import { registryVersion } from './registry.js';
import { checkCollectionSettings, collectionSettings } from './settings.js';

/** One collection as the plugin keeps it, with all its discriminators. */
export class Store {
  readonly graph: Graph;
  readonly settings: Settings;
  /** The paths that its own values are read from, or `undefined` when that may be any. */
  readonly paths: readonly string[] | undefined;
  /** Its relations at every depth. */
  readonly relations: readonly RelationStep<AnyModel>[];
  readonly meaning: Meaning | undefined;
  /** How many documents this process has changed, which tells when statistics are out of date. */
  changes = 0;
  private readonly baseLayout: Layout;
  private readonly layouts: ReadonlyMap<string, Layout>;
  private readonly versions: readonly (readonly [Connection, number])[];

  constructor(readonly model: AnyModel) {
    this.graph = modelGraph(model);
    checkCollectionSettings(model);
    this.settings = collectionSettings(model.schema);
    const { root } = this.graph;
    this.paths = pathsRead(root);
    this.relations = [...descend(allSteps(root), true)].filter((step) => step.kind === 'relation');
    this.baseLayout = this.layoutOf(root.steps);
    this.layouts = new Map([...root.variants].map(([name, steps]) => [name, this.layoutOf([...root.steps, ...steps])]));
    this.meaning = declaredMeaning(model.modelName, this.settings, this.graph.fields, this.baseLayout.fields);
    const connections = new Set([model.db, ...this.relations.map(({ source }) => source.db)]);
    this.versions = [...connections].map((connection) => [connection, registryVersion(connection)]);
  }

  /** False once a model was defined that its refs or discriminators may now mean. */
  get isCurrent(): boolean {
    const [[connection] = []] = this.versions;
    return connection === this.model.db && this.versions.every(([each, version]) => registryVersion(each) === version);
  }

  /** One for the base model and one for each discriminator, sorted. */
  get signatures(): string[] {
    return this.distinct('signature');
  }

  get formerSignatures(): string[] {
    return this.distinct('formerSignature');
  }

  layoutFor(document: unknown): Layout {
    if (this.layouts.size === 0) return this.baseLayout;
    return this.variantLayout(readPath(document, this.graph.root.discriminatorKey));
  }

  variantLayout(discriminatorValue: unknown): Layout {
    return this.layouts.get(String(discriminatorValue)) ?? this.baseLayout;
  }

  private distinct(part: 'signature' | 'formerSignature'): string[] {
    return [...new Set([this.baseLayout, ...this.layouts.values()].map((layout) => layout[part]))].sort();
  }

  private layoutOf(steps: readonly Step<AnyModel>[]): Layout {
    const slots = slotsBelow(steps);
    const fields: readonly Field[] = this.graph.fields.filter((field) => slots.has(field.slot));
    const { separator, searchableValues } = this.settings;
    return {
      fields,
      separator,
      searchableValues,
      signature: signatureOf(fields, separator),
      formerSignature: formerSignature(fields, separator),
      decimal: decimalOf(this.model),
    };
  }
}

export function decimalOf(model: AnyModel): DecimalFactory {
  return (text) => model.base.Types.Decimal128.fromString(text);
}

const stores = new WeakMap<AnyModel, Store>();

/** Built on first use, so that models may be defined in any order. */
export function storeOf(model: AnyModel): Store {
  let store = stores.get(model);
  if (!store?.isCurrent) {
    const base = baseOf(model);
    store = base === model ? new Store(model) : storeOf(base);
    stores.set(model, store);
  }
  return store;
}
