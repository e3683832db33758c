import type { AnyModel } from '../schema/models.js';
import { timeoutError } from './call.js';
import { CALL, type ReadOptions } from './options.js';

/**
 * The options for a command that Mongoose sends, with the time that its call has left.
 * Throws, as the server would, if the call was aborted or has used up its time.
 */
export function withTimeLeft<Options extends object>(model: AnyModel, options: Options): Options {
  const { signal, session, timeoutMS, [CALL]: call } = options as ReadOptions;
  signal?.throwIfAborted();
  call?.throwIfOver(model);
  const maxTimeMS = Math.max(1, call?.timeLeft ?? Infinity);
  if (maxTimeMS === Infinity) return options;
  // Some drivers send the client's `timeoutMS` in place of `maxTimeMS`. 0 turns that off, which a transaction refuses.
  const ofClient = model.db.getClient()?.options.timeoutMS ?? 0;
  const overrules = ofClient > maxTimeMS && timeoutMS === undefined && !session?.inTransaction();
  return overrules ? { ...options, maxTimeMS, timeoutMS: 0 } : { ...options, maxTimeMS };
}

/** Sends one read of the plugin's own: in its turn and within its bounds, if it is part of a search. */
export async function send<Result>(
  model: AnyModel,
  options: ReadOptions,
  command: (options: ReadOptions) => Promise<Result>,
): Promise<Result> {
  const call = options[CALL];
  if (!call) return command(withTimeLeft(model, options));
  return call.send(model, async () => {
    const sent = { ...withTimeLeft(model, options), signal: call.driverSignal };
    try {
      return await command(sent as ReadOptions);
    } catch (error) {
      // Under any `timeoutMS`, the driver has an error of its own for the server's.
      const isRenamed = sent.timeoutMS === 0 && (error as Error | undefined)?.name === 'MongoOperationTimeoutError';
      throw isRenamed ? timeoutError(model) : error;
    }
  });
}
