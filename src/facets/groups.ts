import type { mongo } from 'mongoose';

/* Under `distinct`, the documents that share a value at a path are one group, and each count is one of groups. */

/** Where a counting pipeline has each document's group. */
const GROUP = 'group';
/** The one key of the group of a document that stands alone. */
export const ALONE = '_searchAlone';

/** An expression that is equal for the documents of one group. One without a value at `path` stands alone. */
export function groupKey(path: string): mongo.Document {
  const isBlank = { $in: [{ $ifNull: [`$${path}`, null] }, [null, '', []]] };
  return { $cond: [isBlank, { [ALONE]: '$_id' }, `$${path}`] };
}

/** What counting needs of each document. */
export function groupInputs(path: string | undefined): mongo.Document {
  return path === undefined ? {} : { [GROUP]: groupKey(path) };
}

/** The stages that count the documents, or their groups. */
export function totalStages(isGrouped: boolean): mongo.Document[] {
  return [...(isGrouped ? [{ $group: { _id: `$${GROUP}` } }] : []), { $count: 'count' }];
}

/** Keeps one row for each group and value of `input`, with the least `sample`: two red sizes of a shirt are one red. */
export function oncePerGroup(input: string, sample?: string): mongo.Document {
  return {
    $group: {
      _id: { value: `$${input}`, group: `$${GROUP}` },
      [input]: { $first: `$${input}` },
      ...(sample && { [sample]: { $min: `$${sample}` } }),
    },
  };
}
