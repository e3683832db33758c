import { evaluate } from '../plan/evaluate.js';
import type { Target } from '../resolve/condition.js';
import { withoutSentencePunctuation } from '../text/words.js';
import type { SearchState } from '../values/format.js';
import { conditionFor, type Draft, tellingWords } from './draft.js';

/** A document's records, and its `arrangeable_values`. */
interface Stored {
  readonly records?: SearchState['f'];
  readonly values?: Readonly<Record<string, unknown>>;
}

/** A function from a document to the typed words that it lacks, as they were typed and each once. */
export function missingWords(draft: Draft): (document: Stored) => string[] {
  const words = tellingWords(draft).map((word) => ({
    text: withoutSentencePunctuation(word.typed.text),
    condition: conditionFor(draft, word),
  }));
  return ({ records = {}, values = {} }) => {
    const recordFor = ({ field: { slot } }: Target) => {
      const record = Object.hasOwn(records, slot) ? records[slot] : undefined;
      // An abridged text is plain ASCII, whose lower case is its folded form.
      return record?.a ? { ...record, v: String(values[slot]).toLowerCase() } : record;
    };
    const lacking = words.filter(({ condition }) => evaluate(condition, recordFor) !== true);
    return [...new Set(lacking.map(({ text }) => text))];
  };
}
