import mongoose, { type Connection, Schema } from 'mongoose';
import { searchable } from 'mongoose-search-magic';
import { expect, it } from 'vitest';
import { dependentsOf } from '../../src/schema/dependents.js';
import type { AnyModel } from '../../src/schema/models.js';
import { storeOf } from '../../src/schema/store.js';

function define(connection: Connection, name: string, paths: object = {}): AnyModel {
  const schema = new Schema({ name: String, ...paths }, { autoIndex: false, autoCreate: false });
  const searchOn = ['name', ...Object.keys(paths)] as never;
  return connection.model(name, searchable(schema, { searchOn })) as unknown as AnyModel;
}

const publishersOn = (connection: Connection) => define(connection, 'Publisher');
const booksOn = (connection: Connection) => define(connection, 'Book', { by: { type: String, ref: 'Publisher' } });
const drawingOn = (model: AnyModel) => dependentsOf(storeOf(model)).dependencies.map((each) => each.dependent.model);

it("looks at no other tenant's models when one more is defined", () => {
  const root = mongoose.createConnection();
  const tenant = (name: string) => {
    const connection = root.useDb(name);
    return { Publisher: publishersOn(connection), Book: booksOn(connection) };
  };
  const [old, other] = [tenant('old'), tenant('other')];
  expect(drawingOn(other.Publisher)).toEqual([other.Book]);
  let looks = 0;
  const { db } = other.Book;
  Object.defineProperty(other.Book, 'db', { get: () => ++looks && db });
  const added = tenant('added');
  expect([drawingOn(old.Publisher), drawingOn(added.Publisher)]).toEqual([[old.Book], [added.Book]]);
  expect(looks).toBe(0);
});

it('follows a ref as the models that it may mean are defined', () => {
  const root = mongoose.createConnection();
  const tenant = root.useDb('tenant');
  const Book = booksOn(tenant);
  expect(drawingOn(define(root, 'Other'))).toEqual([]);
  const shared = publishersOn(root);
  expect(drawingOn(shared)).toEqual([Book]);
  const own = publishersOn(tenant);
  expect([drawingOn(shared), drawingOn(own)]).toEqual([[], [Book]]);
});
