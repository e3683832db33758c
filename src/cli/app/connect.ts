import type { Connection, Mongoose } from 'mongoose';
import { CommandError, messageOf, UsageError } from '../errors.js';

const PROBE_TIMEOUT_MS = 5_000;

const CONNECTS_BY_ITSELF = `A models file connects to MongoDB by itself, so it could reach another database than --uri.
Point --models at files that only define models, and connect where the app starts.
For models on their own connection, call createConnection() without a URI there, and openUri() at start-up.`;

export interface Connector {
  /** Rejects if the app's code tries to connect. */
  refusal: Promise<never>;
  open(connection: Connection, uri: string): Promise<void>;
}

/** Call before the models load. From then on only the command can connect, and connecting writes nothing. */
export function takeOverConnecting(mongoose: Mongoose): Connector {
  // As a plugin, because a schema's own options beat those of the connection.
  mongoose.plugin((schema) => {
    schema.set('autoIndex', false).set('autoCreate', false).set('autoSearchIndex', false);
  });

  const { prototype } = mongoose.Connection;
  const { openUri } = prototype;
  const refusal = new Promise<never>((_, reject) => {
    prototype.openUri = () => {
      reject(new UsageError(CONNECTS_BY_ITSELF));
      // Never settles, so neither the app's start-up code nor its error handling runs.
      return new Promise(() => {});
    };
  });

  return {
    refusal,
    async open(connection, uri) {
      await probe(mongoose, uri);
      await openUri.call(connection, uri);
    },
  };
}

/** A client of its own fails fast on a wrong address, while the real one keeps the patience to outlast an election. */
async function probe({ mongo }: Mongoose, uri: string): Promise<void> {
  const options = /[?&]serverSelectionTimeoutMS=/i.test(uri) ? {} : { serverSelectionTimeoutMS: PROBE_TIMEOUT_MS };
  let client: InstanceType<typeof mongo.MongoClient>;
  try {
    client = new mongo.MongoClient(uri, options);
  } catch (error) {
    throw new UsageError(`The URI is not valid: ${messageOf(error)}`);
  }
  try {
    await client.db().command({ ping: 1 });
  } catch (error) {
    throw new CommandError(`Could not connect to MongoDB: ${messageOf(error)}\nCheck --uri or MONGODB_URI.`);
  } finally {
    await client.close();
  }
}
