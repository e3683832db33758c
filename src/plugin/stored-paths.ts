import type { Document, Schema } from 'mongoose';
import type { AnyModel } from '../schema/models.js';
import { STORED_PATHS } from '../values/format.js';
import { heldAt } from '../values/gather.js';
import { type Method, wrap } from './wrap.js';

/**
 * A schema gets these paths only when it becomes a model. In a subdocument they would hold nothing, and Mongoose would
 * add them to the parent's projections, where they collide with a `$slice`.
 */
export function addStoredPaths({ schema, prototype }: AnyModel): void {
  if (!schema.path('_search')) {
    const type = schema.get('typeKey') ?? 'type';
    schema.add({
      searchable_values: { [type]: [String], select: false, default: undefined },
      arrangeable_values: { [type]: Object, select: false },
      _search: { [type]: Object, select: false },
    });
  }
  // Mongoose defined a property for each path while compiling the model, which was before these were added.
  for (const path of STORED_PATHS.filter((each) => !(each in prototype))) {
    Object.defineProperty(prototype, path, {
      configurable: true,
      get(this: Document) {
        return heldAt(this, path);
      },
      set(this: Document, value: unknown) {
        this.$set(path, value);
      },
    });
  }
}

/**
 * `hydrate` ignores `select: false`, and rows from `aggregate` or a change stream hold the search values. Unless its
 * projection names them, they stay readable on the document but out of `toJSON`, `toObject` and logs.
 */
export function hideOnHydrate(model: AnyModel): void {
  wrap(model, 'hydrate', notingUnselected);
  // `toJSON`, `toObject` and `inspect` all end here.
  wrap(model.prototype, '$toObject', withoutUnselected);
}

/**
 * Mongoose hydrates by calling `init` on the prototype, and throws where a path has that name. The app may read only
 * lean documents, but searched virtuals and hits need hydrated ones.
 */
export function hydrateDespiteInitPath(model: AnyModel): void {
  const seen = new Set<Schema>();
  const mend = (schema: Schema, prototype: object | undefined) => {
    if (prototype && schema.pathType('init') !== 'adhocOrUndefined') {
      wrap(prototype, '$init', () => model.base.Document.prototype.init as Method<Document>);
    }
    if (seen.has(schema)) return;
    seen.add(schema);
    for (const child of schema.childSchemas) mend(child.schema, child.model?.prototype);
  };
  mend(model.schema, model.prototype);
}

interface Internals {
  readonly _doc: Record<string, unknown>;
  /** Mongoose's own state of a document, which `$clone` copies. */
  readonly $__: { unselectedSearchPaths?: string[] };
}

function notingUnselected(hydrate: Method<AnyModel>): Method<AnyModel> {
  return function (row: unknown, projection: unknown, ...rest) {
    const document = hydrate.call(this, row, projection, ...rest) as Internals;
    const named = projection ? JSON.stringify(projection).split(/[^\w-]+/) : [];
    const unselected = STORED_PATHS.filter((path) => path in document._doc && !named.includes(path));
    if (unselected.length > 0) document.$__.unselectedSearchPaths = unselected;
    return document;
  };
}

/** Takes the paths out for the length of the call, so that the app's `transform` does not get them either. */
function withoutUnselected(toObject: Method<Internals>): Method<Internals> {
  return function (...args) {
    const paths = this.$__.unselectedSearchPaths;
    if (!paths) return toObject.apply(this, args);
    const held = paths.filter((path) => path in this._doc).map((path) => [path, this._doc[path]]);
    for (const path of paths) delete this._doc[path];
    try {
      return toObject.apply(this, args);
    } finally {
      Object.assign(this._doc, Object.fromEntries(held));
    }
  };
}
