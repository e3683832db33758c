import type { Connection, Schema } from 'mongoose';
import { SearchDefinitionError } from '../errors.js';
import type { Field } from '../fields/field.js';
import type { FieldOptions } from '../fields/options.js';
import { declaredType, isRecord, isText } from '../fields/rules.js';
import type { Language } from '../text/language.js';
import { didYouMean } from '../text/nearest.js';
import type { Branch, Step } from '../values/steps.js';
import { checkedDeclarationOf, type DeclaredNames, declarationOf } from './declaration.js';
import { extend, FieldSet, type Lineage, TOP } from './field-set.js';
import { declarableNames, inspect, isHidden, type Join, pathsUnder, type Shape, splitName } from './inspect.js';
import { type Arrival, inverseName, mirrors } from './inverse.js';
import { type AnyModel, baseOf, discriminatorOf, findModel, isModel } from './models.js';

/** Everything searchable from one schema. */
export interface Graph {
  readonly root: Branch<AnyModel>;
  readonly fields: readonly Field[];
}

export interface GraphOrigin {
  readonly schema: Schema;
  readonly modelName: string | undefined;
  /** Where refs are looked up. */
  readonly model: AnyModel | undefined;
}

/** Where the walk stands. */
interface Place {
  readonly lineage: Lineage;
  readonly model: AnyModel | undefined;
  /** The path from the top of the current document, with a final dot. */
  readonly prefix: string;
  readonly language: Language | undefined;
  /** The relations and subdocuments taken so far: none is taken twice. */
  readonly taken: readonly unknown[];
  readonly arrival: Arrival | undefined;
}

/** Which names to take from a related schema. */
type Selection = Pick<FieldOptions, 'only' | 'except'> & { readonly exactly?: DeclaredNames };

const MOST_FIELDS = 2000;

export function buildGraph(origin: GraphOrigin): Graph {
  const builder = new GraphBuilder(origin);
  const top = { lineage: TOP, model: origin.model, prefix: '', language: undefined, taken: [], arrival: undefined };
  return {
    root: builder.branch(origin.schema, top, {}, origin.schema !== origin.model?.schema),
    fields: builder.fieldSet.fields,
  };
}

class GraphBuilder {
  readonly fieldSet = new FieldSet((path, problem) => this.fail(path, problem));
  private stepCount = 0;

  constructor(private readonly origin: GraphOrigin) {}

  branch(schema: Schema, place: Place, selection: Selection, givesAllPaths: boolean): Branch<AnyModel> {
    const declaredBy = (owner: Schema): DeclaredNames =>
      checkedDeclarationOf(owner, place.model?.modelName)?.searchOn ??
      new Map(givesAllPaths && !declarationOf(schema) ? pathsUnder(owner).map((name) => [name, {}]) : []);
    const own = selection.exactly ?? declaredBy(schema);
    const children = selection.exactly ? [] : Object.values(schema.discriminators ?? {});
    const added = children.map(
      (child) => [child, new Map([...declaredBy(child)].filter(([name]) => !own.has(name)))] as const,
    );
    const isSelected = this.selector(selection, [own, ...added.map(([, names]) => names)], place);

    const stepsOf = (owner: Schema, names: DeclaredNames) => {
      const language = declarationOf(owner)?.settings.language ?? declarationOf(schema)?.settings.language;
      const here = { ...place, language: language ?? place.language };
      const inverse = place.arrival && !place.prefix ? inverseName(place.arrival, owner, names) : undefined;
      const taken = [...names].filter(([name]) => name !== inverse && isSelected(name));
      return taken.flatMap(([name, options]) => this.steps(owner, name, options, here));
    };
    return {
      steps: stepsOf(schema, own),
      discriminatorKey: schema.get('discriminatorKey') ?? '__t',
      variants: new Map(added.map(([child, names]) => [String(discriminatorOf(child)?.value), stepsOf(child, names)])),
    };
  }

  private selector({ only, except }: Selection, declared: DeclaredNames[], place: Place): (name: string) => boolean {
    const names = declared.flatMap((each) => [...each.keys()]);
    const covers = (listed: string, name: string) => `${name}.`.startsWith(`${listed}.`);
    const [kept, dropped] = [only && [only].flat(), [except ?? []].flat()];
    for (const listed of [...(kept ?? []), ...dropped]) {
      if (names.some((name) => covers(listed, name))) continue;
      const hint = didYouMean(listed, names) || ` It has ${names.join(', ') || 'none'}.`;
      this.fail(place.lineage.path, `"${listed}" is not in the related schema's searchOn.${hint}`);
    }
    return (name) =>
      (!kept || kept.some((listed) => covers(listed, name))) && !dropped.some((listed) => covers(listed, name));
  }

  private steps(schema: Schema, name: string, options: FieldOptions, place: Place, pick?: Selection): Step<AnyModel>[] {
    const shape = inspect(schema, name);
    const isArray = shape && 'isArray' in shape ? shape.isArray : Array.isArray(options.type);
    const lineage = extend(place.lineage, name, options, isArray, isHidden(schema, name));
    if (++this.stepCount > MOST_FIELDS) {
      this.fail(lineage.path, `The declaration reaches over ${MOST_FIELDS} fields. Narrow its relations with "only".`);
    }
    if (!shape) return this.dotted(schema, name, options, place);
    this.checkFit(shape, options, lineage);
    const here = { ...place, lineage };
    switch (shape.kind) {
      case 'value':
        return [this.value(name, 'path', [name], shape, options, here)];
      case 'virtual':
      case 'method':
        return [this.computed(schema, name, shape.kind, options, here)];
      case 'nested':
        return this.nested(schema, name, options, here);
      case 'embedded': {
        // Mongoose copies a schema where it is embedded, but the copies share its definition.
        const identity = (schema.obj as Record<string, unknown>)[name] ?? schema.paths[name];
        const same = (step: unknown) => Array.isArray(step) && step[0] === identity && step[1] === name;
        if (place.taken.some(same)) return [];
        const inside = { ...here, prefix: `${place.prefix}${name}.`, taken: [...place.taken, [identity, name]] };
        return [{ kind: 'embedded', path: name, branch: this.branch(shape.schema, inside, pick ?? options, true) }];
      }
      case 'join':
        return this.relations(name, shape, options, here, pick ?? options);
    }
  }

  private checkFit({ kind }: Shape, options: FieldOptions, { path }: Lineage): void {
    const misfits = [
      ...(kind === 'virtual' || kind === 'method' ? [] : (['dependsOn'] as const)),
      ...(kind === 'join' ? [] : (['inverseOf', 'models'] as const)),
      ...(kind === 'join' || kind === 'embedded' || kind === 'nested' ? [] : (['only', 'except'] as const)),
    ];
    const misfit = misfits.find((option) => options[option] !== undefined);
    const user = misfit === 'dependsOn' ? 'a virtual or a method' : 'a relation';
    if (misfit) this.fail(path, `The option "${misfit}" is for ${user}, which this is not. Remove the option.`);
  }

  /** A dotted name that goes into a subdocument, a relation or a hash. */
  private dotted(schema: Schema, name: string, options: FieldOptions, place: Place): Step<AnyModel>[] {
    const { lineage } = place;
    const [head, rest] = splitName(schema, name) ?? [];
    if (head === undefined || rest === undefined) {
      const hint = didYouMean(name, declarableNames(schema)) || ' Add it to the schema, or remove it from searchOn.';
      const path = extend(lineage, name, {}, false).path;
      this.fail(path, `The schema has no path, virtual or method of this name.${hint}`);
    }
    if (inspect(schema, head)?.kind === 'value') {
      const leaf = { type: declaredType(options.type) ?? 'mixed', hash: false };
      const below = { ...extend(lineage, name, options, false, isHidden(schema, head)), many: true };
      return [this.value(name, 'path', [name], leaf, options, { ...place, lineage: below })];
    }
    // `as` and `skipPrefix` speak of the whole dotted name.
    const headOptions = { skipPrefix: Boolean(options.as || options.skipPrefix) };
    return this.steps(schema, head, headOptions, place, { exactly: new Map([[rest, options]]) });
  }

  private nested(schema: Schema, name: string, options: FieldOptions, place: Place): Step<AnyModel>[] {
    const inner = new Map(pathsUnder(schema, name).map((path) => [path.slice(name.length + 1), {}]));
    const isSelected = this.selector(options, [inner], place);
    const above = { ...place.lineage, path: place.lineage.path.slice(0, -name.length - 1) };
    return [...inner.keys()].filter(isSelected).flatMap((rest) => {
      const shape = inspect(schema, `${name}.${rest}`);
      const [as] = extend(TOP, rest, {}, Boolean(shape && 'isArray' in shape && shape.isArray)).selectors;
      return this.steps(schema, `${name}.${rest}`, { as }, { ...place, lineage: above });
    });
  }

  private computed(schema: Schema, name: string, from: 'virtual' | 'method', options: FieldOptions, place: Place) {
    const reads = options.dependsOn === undefined ? undefined : [options.dependsOn].flat();
    for (const path of reads ?? []) {
      const kind = inspect(schema, splitName(schema, path)?.[0] ?? path);
      if (kind && kind.kind !== 'virtual' && kind.kind !== 'method' && !(kind.kind === 'join' && kind.isVirtual))
        continue;
      const hint = didYouMean(path, pathsUnder(schema)) || ' List the stored paths that it reads.';
      this.fail(place.lineage.path, `dependsOn names "${path}", which is not a path of its schema.${hint}`);
    }
    if (from === 'method' && Number(schema.methods[name]?.length) > 0) {
      this.fail(place.lineage.path, 'A searchable method takes no arguments. Declare one that needs none.');
    }
    const type = declaredType(options.type);
    const leaf = { type: type ?? 'mixed', hash: type === 'mixed' };
    // Whatever its declared type, it may return several.
    return this.value(name, from, reads, leaf, options, { ...place, lineage: { ...place.lineage, many: true } });
  }

  private value(
    path: string,
    from: 'path' | 'virtual' | 'method',
    reads: readonly string[] | undefined,
    { type, hash }: Pick<Field, 'type' | 'hash'>,
    { skipPrefix = false }: FieldOptions,
    { lineage, language }: Place,
  ): Step<AnyModel> {
    const slot = this.fieldSet.add(lineage, { type, hash, language, skipsPrefix: skipPrefix });
    return { kind: 'value', path, from, reads, slot };
  }

  private relations(name: string, join: Join, options: FieldOptions, place: Place, pick: Selection): Step<AnyModel>[] {
    const { lineage, model, prefix, arrival } = place;
    const { localField, foreignField, match, refPath } = join;
    if (!isText(localField) || !isText(foreignField) || (match && !isRecord(match)) || join.isPartial) {
      const needs =
        'plain localField, foreignField and match options, and no count, limit or sort that picks documents';
      this.fail(lineage.path, `A searchable populate virtual needs ${needs}. Declare a second virtual for searching.`);
    }
    const localPath = prefix + localField;
    const isOwner = (other: AnyModel) => model !== undefined && baseOf(other) === baseOf(model);
    const leadsTo = (connection: Connection | undefined, other: Join, { models }: FieldOptions) =>
      this.refsOf(other, models).map((ref) => (isModel(ref) ? ref : findModel(connection, String(ref))));
    const identity = `${model && baseOf(model).modelName}.${prefix}${name}`;
    if (place.taken.includes(identity)) return [];
    if (refPath && (!isText(refPath) || !options.models?.length)) {
      this.fail(
        lineage.path,
        "A refPath must be a path, and needs the models it can point to: { models: ['A', 'B'] }.",
      );
    }
    const isWayBack = arrival && mirrors(arrival, join, localPath) && arrival.leadsBack(join, options);
    if (isWayBack) return [];

    return this.refsOf(join, options.models).flatMap((ref): Step<AnyModel>[] => {
      const source = this.related(ref, place);
      if (options.inverseOf && inspect(source.schema, options.inverseOf)?.kind !== 'join') {
        this.fail(
          lineage.path,
          `inverseOf names "${options.inverseOf}", which is not a relation of ${source.modelName}.`,
        );
      }
      const leadsBack = (other: Join, its: FieldOptions) =>
        leadsTo(source.db, other, its).some((to) => to && isOwner(to));
      const next = { name, join, options, localPath, leadsBack };
      const there = { ...place, model: source, prefix: '', taken: [...place.taken, identity], arrival: next };
      const when = isText(refPath) ? { path: this.refPathFromTop(refPath, place), modelName: String(ref) } : undefined;
      const link = { path: name, localField, foreignField, source, many: join.isArray, when, order: this.stepCount++ };
      const branch = this.relatedBranch(source, there, pick);
      return [{ kind: 'relation', ...link, match: isRecord(match) ? match : undefined, branch }];
    });
  }

  /** A ref to a discriminator takes its base's names as well as its own. */
  private relatedBranch(source: AnyModel, place: Place, pick: Selection): Branch<AnyModel> {
    const base = baseOf(source);
    if (base === source || pick.exactly) return this.branch(source.schema, place, pick, false);
    const names = new Map(
      [base, source].flatMap(({ schema, modelName }) => [...(checkedDeclarationOf(schema, modelName)?.searchOn ?? [])]),
    );
    const isSelected = this.selector(pick, [names], place);
    return this.branch(
      source.schema,
      place,
      { exactly: new Map([...names].filter(([name]) => isSelected(name))) },
      false,
    );
  }

  /** In a subdocument a refPath is written either from the top of the document or from the subdocument. */
  private refPathFromTop(refPath: string, { prefix, model }: Place): string {
    const isLocal = prefix !== '' && !refPath.startsWith(prefix) && model?.schema.path(prefix + refPath);
    return isLocal ? prefix + refPath : refPath;
  }

  private refsOf({ ref, refPath }: Join, models: readonly string[] = []): readonly unknown[] {
    if (refPath) return models;
    if (typeof ref !== 'function' || isModel(ref)) return [ref];
    try {
      // `ref: () => Model` is how TypeScript apps dodge import cycles; a function of the document fails here.
      return [ref.length === 0 ? ref.call(undefined) : undefined];
    } catch {
      return [undefined];
    }
  }

  private related(ref: unknown, { lineage, model }: Place): AnyModel {
    const source = isModel(ref) ? ref : isText(ref) ? findModel(model?.db, ref) : undefined;
    if (!source && isText(ref)) {
      const hint = didYouMean(ref, Object.keys(model?.db.models ?? {}));
      this.fail(
        lineage.path,
        `It refers to "${ref}", which is not a model on this connection. Define it first.${hint}`,
      );
    }
    if (!source) this.fail(lineage.path, 'Its ref must be a model or its name. Where the model varies, use refPath.');
    if (![source.schema, ...Object.values(source.schema.discriminators ?? {})].some(declarationOf)) {
      const fix = 'Plug searchMagic into its schema, or leave this relation out.';
      this.fail(lineage.path, `It refers to ${source.modelName}, which is not searchable. ${fix}`);
    }
    return source;
  }

  private fail(path: string, problem: string): never {
    throw new SearchDefinitionError(this.origin.modelName, path, problem);
  }
}
