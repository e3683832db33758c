import type { PopulateOptions } from 'mongoose';
import { CALL, type OfSearch } from '../mongo/options.js';
import { send } from '../mongo/send.js';
import type { AnyModel } from '../schema/models.js';
import { wrap } from './wrap.js';

/** Populating runs the app's hooks. One that searches needs a turn itself, and must not wait for this one for ever. */
const LONGEST_TURN_MS = 1000;

/** Makes each path that a search populates take a turn, as the search's own commands do. */
export function populateInTurns(model: AnyModel): void {
  wrap<AnyModel>(
    model,
    'populate',
    (populate) =>
      function (docs: unknown, paths: unknown, ...rest) {
        if (!Array.isArray(paths) || !paths.some((path) => path?.searchCall))
          return populate.call(this, docs, paths, ...rest);
        const populateOne = (path: PopulateOptions) => populate.call(this, docs, [path]) as Promise<unknown>;
        return populateEach(this, paths, populateOne).then(() => docs);
      },
  );
}

async function populateEach(
  model: AnyModel,
  paths: readonly PopulateOptions[],
  populate: (path: PopulateOptions) => Promise<unknown>,
): Promise<void> {
  const inTurn = async (path: PopulateOptions & OfSearch) => {
    const call = path.searchCall?.();
    // Mongoose keeps the path on the documents, whose later use is no part of the search.
    delete path.searchCall;
    let populating: Promise<unknown> | undefined;
    await send(model, { [CALL]: call }, () => {
      populating = populate(path);
      return settledOrLate(populating);
    });
    await populating;
  };
  const isOrdered = paths.some((path) => Reflect.get(path, 'ordered'));
  if (isOrdered) for (const path of paths) await inTurn(path);
  else await Promise.all(paths.map(inTurn));
}

function settledOrLate(work: Promise<unknown>): Promise<void> {
  return new Promise((resolve) => {
    const timer = setTimeout(resolve, LONGEST_TURN_MS);
    const done = () => resolve(clearTimeout(timer));
    work.then(done, done);
  });
}
