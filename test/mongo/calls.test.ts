import { subscribe, unsubscribe } from 'node:diagnostics_channel';
import { getEventListeners } from 'node:events';
import mongoose, { type Connection, type mongo, Schema } from 'mongoose';
import { instantSearchClient, type SearchEvent, searchAcross, searchable } from 'mongoose-search-magic';
import { describe, expect, it, onTestFinished } from 'vitest';
import { UPKEEP } from '../../src/indexer/processes/entries.js';
import { useDatabase } from '../support/database.js';
import { openLink } from '../support/link.js';

const db = useDatabase();
const TIMED_OUT = { name: 'MongoServerError', code: 50, codeName: 'MaxTimeMSExpired' };
const MAKERS = ['maker', 'seller', 'shipper', 'owner'];

async function lampsOn(connection: Connection, prepare?: (schema: Schema) => void) {
  const Maker = connection.model('Maker', new Schema({ name: String }));
  const refs = MAKERS.map((path) => [path, { type: Schema.Types.ObjectId, ref: 'Maker' }]);
  const schema = new Schema({ name: String, color: String });
  schema.add(Object.fromEntries(refs));
  prepare?.(schema as Schema);
  const Lamp = connection.model('Lamp', searchable(schema, { searchOn: ['name', 'color'] }));
  await Promise.all([Lamp.init(), Maker.init()]);
  const { _id } = await Maker.create({ name: 'Lumen' });
  const made = Object.fromEntries(MAKERS.map((path) => [path, _id]));
  await Lamp.insertMany(Array.from({ length: 40 }, (_, at) => ({ name: 'Desk lamp', color: `red${at % 2}`, ...made })));
  return Lamp;
}

type Lamp = Awaited<ReturnType<typeof lampsOn>>;

function instantSearch(Lamp: Lamp, bounds: object, requests = 1) {
  const client = instantSearchClient({ lamps: { model: Lamp, attributes: ['name'], facets: ['color'] } });
  const request = { indexName: 'lamps', params: { query: 'dsek lamp', facets: ['color'] } };
  return client.search(Array(requests).fill(request), bounds);
}

const STATICS: Record<string, (Lamp: Lamp, bounds: object) => Promise<unknown>> = {
  searchBox: (Lamp, bounds) => Lamp.searchBox('dsek lamp', { facets: ['color'], populate: MAKERS, ...bounds }),
  searchPage: (Lamp, bounds) => Lamp.searchPage('desk lmap', { facets: ['color'], ...bounds }),
  searchFacet: (Lamp, bounds) => Lamp.searchFacet('color', 'r', { query: 'desk lamp', ...bounds }),
  searchAcross: (Lamp, bounds) => searchAcross([Lamp, Lamp, Lamp, { model: Lamp }], 'dsek lamp', bounds),
  suggestSearch: (Lamp, bounds) => Lamp.suggestSearch('desk la', bounds),
  explainSearch: (Lamp, bounds) => Lamp.explainSearch('desk lamp', bounds),
  instantSearch: (Lamp, bounds) => instantSearch(Lamp, bounds, 8),
};
const CALLS: typeof STATICS = {
  ...STATICS,
  byRelevance: (Lamp, bounds) => Lamp.searchFor('desk lamp').byRelevance().limit(5).setOptions(bounds).exec(),
  countDocuments: (Lamp, bounds) => Lamp.searchFor('desk lamp').countDocuments().setOptions(bounds).exec(),
};
const everyCall = (Lamp: Lamp, bounds: object) => Object.values(CALLS).map((call) => call(Lamp, bounds));
const reasonsOf = (calls: Promise<unknown>[]) => Promise.all(calls.map((call) => call.catch((error) => error)));

/** Follows the commands of a connection, the plugin's upkeep apart. */
function watch(connection: Connection) {
  const running = new Set<number>();
  const seen = { sent: [] as mongo.Document[], running, most: 0, closed: 0 };
  const client = connection.getClient();
  client.on('commandStarted', ({ requestId, command }) => {
    if (command.comment === UPKEEP) return;
    seen.sent.push(command);
    seen.most = Math.max(seen.most, running.add(requestId).size);
  });
  client.on('commandSucceeded', ({ requestId }) => running.delete(requestId));
  client.on('commandFailed', ({ requestId }) => running.delete(requestId));
  client.on('connectionClosed', () => seen.closed++);
  return seen;
}

async function linked(options: mongoose.ConnectOptions = {}) {
  const link = await openLink(db.uri);
  const connection = await mongoose.createConnection(link.uri, { monitorCommands: true, ...options }).asPromise();
  onTestFinished(async () => {
    link.close();
    // Closing waits for a server to end its sessions on.
    connection.destroy(true).catch(() => {});
  });
  return { link, connection, Lamp: await lampsOn(connection) };
}

/** Occupies a connection for that long. */
const slowFind = (Lamp: Lamp, milliseconds: number) =>
  Lamp.findOne({ $where: `sleep(${milliseconds}) || true` }).exec();

describe('maxTimeMS', () => {
  it('ends every call on a stalled link, and frees its turns', async () => {
    const { link, Lamp } = await linked({ maxPoolSize: 6 });
    await Promise.all(everyCall(Lamp, {}));
    link.stall();
    for (const reason of await reasonsOf(everyCall(Lamp, { maxTimeMS: 100 }))) expect(reason).toMatchObject(TIMED_OUT);
    link.stall(false);
    expect(await Lamp.searchPage('lamp')).toMatchObject({ total: 40 });
  });

  it('ends every call while the server is down', async () => {
    const { link, connection, Lamp } = await linked({ serverSelectionTimeoutMS: 600_000 });
    link.close();
    await expect.poll(() => connection.readyState, { timeout: 30_000 }).not.toBe(1);
    for (const reason of await reasonsOf(everyCall(Lamp, { maxTimeMS: 100 }))) expect(reason).toMatchObject(TIMED_OUT);
  });

  it("ends a call whose hook of the app's never does", async () => {
    const Lamp = await lampsOn(db.connection, (schema) => schema.pre('find', () => new Promise(() => {})));
    await expect(Lamp.searchBox('lamp', { maxTimeMS: 20 })).rejects.toMatchObject(TIMED_OUT);
  });

  it('sends nothing for a call that ran out of time while the app held the pool', async () => {
    const connection = await db.connect({ maxPoolSize: 1 });
    const Lamp = await lampsOn(connection);
    const seen = watch(connection);
    const held = slowFind(Lamp, 1500);
    await expect.poll(() => seen.running.size).toBe(1);
    for (const reason of await reasonsOf(everyCall(Lamp, { maxTimeMS: 50 }))) expect(reason).toMatchObject(TIMED_OUT);
    await held;
    await Lamp.findOne();
    expect(seen.sent).toHaveLength(2);
  });

  it('is what the server gets, although the client has a longer timeoutMS', async () => {
    const connection = await db.connect({ timeoutMS: 50_000 });
    const Lamp = await lampsOn(connection);
    const seen = watch(connection);
    await Promise.all(everyCall(Lamp, { maxTimeMS: 20_000 }));
    expect(seen.sent.filter(({ maxTimeMS }) => !(maxTimeMS <= 20_000))).toEqual([]);
    const filter = { $where: 'sleep(100) || true' };
    await expect(Lamp.searchPage('', { filter, perPage: 0, maxTimeMS: 150 })).rejects.toMatchObject(TIMED_OUT);
  });
});

describe('signal', () => {
  it('ends every call at once, with one listener and no closed connection', async () => {
    const { link, connection, Lamp } = await linked();
    await Promise.all(everyCall(Lamp, {}));
    const seen = watch(connection);
    const controller = new AbortController();
    const { signal } = controller;
    link.stall();
    const reasons = reasonsOf([...everyCall(Lamp, { signal }), ...everyCall(Lamp, { signal })]);
    await expect.poll(() => seen.running.size).toBeGreaterThan(2);
    expect(getEventListeners(signal, 'abort')).toHaveLength(1);
    controller.abort(new Error('The user typed on.'));
    for (const reason of await reasons) expect(reason).toBe(signal.reason);
    expect(seen.closed).toBe(0);
  });

  it('closes no connection, whichever command it interrupts, and sends no more', async () => {
    const Lamp = await lampsOn(db.connection);
    const seen = watch(db.connection);
    let abort = () => {};
    db.connection.getClient().on('commandStarted', () => abort());
    for (let last = 1, isAborted = true; isAborted; last++) {
      const controller = new AbortController();
      seen.sent.length = 0;
      abort = () => seen.sent.length === last && controller.abort();
      await STATICS.searchBox?.(Lamp, { signal: controller.signal }).catch(() => {});
      await expect.poll(() => seen.running.size, { interval: 5 }).toBe(0);
      expect(seen.sent.length).toBeLessThanOrEqual(last + 2);
      isAborted = controller.signal.aborted;
    }
    expect(seen.closed).toBe(0);
  });

  it('leaves no listener behind, and changes no command', async () => {
    const Lamp = await lampsOn(db.connection);
    const { signal } = new AbortController();
    await Promise.all(everyCall(Lamp, { signal }));
    expect(getEventListeners(signal, 'abort')).toEqual([]);
    const sent = await db.commands(() => Lamp.searchPage('lamp', { signal, perPage: 0 }));
    expect(sent.map(({ name }) => name)).toEqual(['count']);
  });
});

describe('connections', () => {
  it.each(Object.entries(STATICS))('are at most three for one %s', async (_name, call) => {
    const Lamp = await lampsOn(db.connection);
    await Promise.all(Array.from({ length: 8 }, () => slowFind(Lamp, 30)));
    const seen = watch(db.connection);
    await call(Lamp, {});
    expect(seen.most).toBeLessThanOrEqual(3);
  });

  it('are at most half the pool for all the searches of a client, over its databases', async () => {
    const connection = await db.connect({ maxPoolSize: 8 });
    const models = [await lampsOn(connection), await lampsOn(connection.useDb(db.name))];
    const seen = watch(connection);
    await Promise.all(models.flatMap((Lamp) => everyCall(Lamp, { maxTimeMS: 0 })));
    expect(seen.most).toBe(4);
  });

  it('go to the searches that have started, so that the first of a burst ends before the last begins', async () => {
    const connection = await db.connect({ maxPoolSize: 4 });
    const Lamp = await lampsOn(connection);
    const seen = watch(connection);
    const search = (at: number) => Lamp.searchBox('dsek lamp', { comment: `search ${at}`, maxTimeMS: 0 });
    await Promise.all(Array.from({ length: 20 }, (_, at) => search(at)));
    const order = seen.sent.map(({ comment }) => comment);
    expect(order.lastIndexOf('search 1')).toBeLessThan(order.indexOf('search 19'));
  });

  it('suffice for a hook that searches, with a pool of one', async () => {
    let inner: unknown;
    const Lamp: Lamp = await lampsOn(await db.connect({ maxPoolSize: 1 }), (schema) =>
      schema.post('find', async function () {
        if (this.getOptions().limit === 2) inner = await Lamp.searchBox('lamp');
      }),
    );
    const { hits } = await Lamp.searchPage('lamp', { perPage: 2, populate: MAKERS });
    expect(hits[0]?.doc.get('owner.name')).toBe('Lumen');
    expect(inner).toMatchObject({ total: 40 });
  });
});

it('publishes each search, with the commands that it sent', async () => {
  const Lamp = await lampsOn(db.connection);
  const events: SearchEvent[] = [];
  const listener = (event: unknown) => events.push(event as SearchEvent);
  subscribe('search-magic:search', listener);
  onTestFinished(() => void unsubscribe('search-magic:search', listener));
  const respelt = { total: 40, relaxed: ['spelling'] };
  const expected: Record<string, object> = {
    searchBox: { text: 'dsek lamp', ...respelt },
    searchPage: { text: 'desk lmap', ...respelt },
    searchFacet: { text: 'r', total: 2 },
    searchAcross: { text: 'dsek lamp', ...respelt, model: 'Lamp,Lamp,Lamp,Lamp', total: 160 },
    suggestSearch: { text: 'desk la', total: expect.any(Number) },
    explainSearch: { text: 'desk lamp', total: 40 },
    instantSearch: { text: 'dsek lamp', ...respelt },
  };
  for (const [call, search] of Object.entries({ ...STATICS, instantSearch })) {
    const { length: commands } = await db.commands(() => search(Lamp, {}));
    const usual = { model: 'Lamp', call, relaxed: [], milliseconds: expect.any(Number), commands };
    expect(events.splice(0)).toEqual([{ ...usual, ...expected[call] }]);
  }
});
