import type { Connection, mongo } from 'mongoose';

/** What cannot be kept on a document: deletes under way, and where a rebuild or a watcher has got to. */
const NOTES = 'search_magic_state';

export interface Note {
  readonly _id: string;
  readonly [field: string]: unknown;
}

export const ON_PRIMARY = { readPreference: 'primary', readConcern: { level: 'local' } } as const;

export function notesOf(connection: Connection): mongo.Collection<Note> {
  return connection.collection(NOTES) as unknown as mongo.Collection<Note>;
}

export async function saveNote(connection: Connection, _id: string, fields: Record<string, unknown>): Promise<void> {
  await notesOf(connection).replaceOne({ _id }, fields, { upsert: true });
}
