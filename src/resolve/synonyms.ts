import { canHold } from '../fields/field.js';
import { linguistFor } from '../text/language.js';
import { splitWords, withoutSentencePunctuation } from '../text/words.js';
import { any, type Condition, NOTHING, type Target, testOn } from './condition.js';
import type { Context } from './context.js';

/** Beside the words that a half-typed text starts, the synonyms of what it may become count for a little less. */
const OF_UNFINISHED = 0.5;

/** Synonyms match as whole words or their stems: as a fragment, `tv` would find far more than `television` did. */
export function synonymCondition(targets: readonly Target[], folded: string, { thesaurus }: Context): Condition {
  if (thesaurus.isEmpty) return NOTHING;
  const term = withoutSentencePunctuation(folded) || folded;
  const textual = targets.filter(({ field }) => canHold(field, 'string'));
  const conditions = thesaurus.synonymsOf(term).flatMap(({ text, isOfUnfinished }) => {
    const notes = { term, isSynonym: true, ...(isOfUnfinished && { worth: OF_UNFINISHED }) };
    return textual.map((target) => {
      const { language, keepPunctuation } = target.field;
      const words = splitWords(text, keepPunctuation);
      const [word] = words;
      if (word === undefined) return NOTHING;
      if (words.length > 1) return testOn(target, { kind: 'phrase', words }, notes);
      const whole = testOn(target, { kind: 'word', word, match: 'word' }, notes);
      if (!language) return whole;
      return any([whole, testOn(target, { kind: 'stem', stem: linguistFor(language).stem(word) }, notes)]);
    });
  });
  return any(conditions);
}
