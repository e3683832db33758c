import { createRequire } from 'node:module';
import mongoose, { Schema } from 'mongoose';
import { describe, expect, it } from 'vitest';
import { useDatabase } from './support/database.js';

describe('the test setup', () => {
  const db = useDatabase();

  it('runs on the Mongoose that was asked for, in packages that require it too', () => {
    expect(mongoose.version.split('.')[0]).toBe(process.env.MONGOOSE_VERSION);
    expect(createRequire(import.meta.url)('mongoose').version).toBe(mongoose.version);
  });

  it('records the commands of a transaction', async () => {
    const Note = db.model('Note', new Schema({ text: String }));
    const sent = await db.commands(() => db.connection.transaction((session) => new Note().save({ session })));
    expect(sent).toMatchObject([{ name: 'insert', collection: 'notes' }, { name: 'commitTransaction' }]);
  });
});
