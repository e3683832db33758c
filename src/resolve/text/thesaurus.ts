import type { SharedOptions } from '../../fields/options.js';
import { boundedCache } from '../../text/bounded-cache.js';
import { foldValue } from '../../text/fold.js';
import { type Language, linguistFor } from '../../text/language.js';

export interface Synonym {
  readonly text: string;
  /** It is that of an entry which the typed text only starts. */
  readonly isOfUnfinished?: boolean;
}

/** What a typed text also finds. All text in it is folded. */
export interface Thesaurus {
  readonly isEmpty: boolean;
  /** The words that can be typed to find others. */
  readonly words: Iterable<string>;
  synonymsOf(text: string): readonly Synonym[];
  /**
   * The same for a search box, where an entry is also found inflected, and by its start at the end of the text.
   * With couch = sofa, `couches` and `velvet couc` find "sofa".
   */
  forTyping(languages: readonly Language[], wholeText: string): Thesaurus;
}

type Lists = Pick<SharedOptions, 'synonyms' | 'oneWaySynonyms'>;

/** Fewer letters start too many entries. */
const SHORTEST_START = 3;
const MOST_STARTED = 3;

class Entries implements Thesaurus {
  /** From each entry to those that it finds. */
  private readonly found = new Map<string, Set<string>>();
  private readonly byStems = new Map<Language, Map<string, string[]>>();

  constructor({ synonyms = [], oneWaySynonyms = {} }: Lists) {
    for (const group of synonyms) for (const entry of group) this.add(entry, group);
    for (const [entry, others] of Object.entries(oneWaySynonyms)) this.add(entry, others);
  }

  get isEmpty(): boolean {
    return this.found.size === 0;
  }

  get words(): Iterable<string> {
    return new Set([...this.found.keys()].flatMap((entry) => entry.split(' ')));
  }

  synonymsOf(text: string): Synonym[] {
    return Array.from(this.found.get(text) ?? [], (other) => ({ text: other }));
  }

  forTyping(languages: readonly Language[], wholeText: string): Thesaurus {
    if (this.isEmpty) return this;
    const lookUp = (text: string): Synonym[] => {
      const inflected = languages.flatMap(
        (language) => this.entriesByStems(language).get(stemsOf(text, language)) ?? [],
      );
      const entries = new Set(this.found.has(text) ? [text] : inflected);
      if (entries.size > 0) return [...entries].flatMap((entry) => this.synonymsOf(entry));
      const isUnfinished = text.length >= SHORTEST_START && ` ${wholeText}`.endsWith(` ${text}`);
      // `cell` is a word of its own, and no half-typed `cell phone`.
      const isStarted = (entry: string) => entry.startsWith(text) && !entry.includes(' ', text.length);
      const started = isUnfinished ? [...this.found.keys()].filter(isStarted).slice(0, MOST_STARTED) : [];
      return started.flatMap((entry) => this.synonymsOf(entry)).map((each) => ({ ...each, isOfUnfinished: true }));
    };
    const entries = this;
    return {
      isEmpty: false,
      get words() {
        return entries.words;
      },
      synonymsOf: boundedCache(1000, lookUp),
      forTyping: (...others) => this.forTyping(...others),
    };
  }

  private add(given: string, others: readonly string[]): void {
    const entry = foldValue(given);
    const found = this.found.get(entry) ?? new Set();
    for (const other of others.map(foldValue)) if (other !== entry) found.add(other);
    if (found.size > 0) this.found.set(entry, found);
  }

  private entriesByStems(language: Language): Map<string, string[]> {
    let byStems = this.byStems.get(language);
    if (!byStems) {
      byStems = new Map();
      for (const entry of this.found.keys()) {
        const stems = stemsOf(entry, language);
        byStems.set(stems, [...(byStems.get(stems) ?? []), entry]);
      }
      this.byStems.set(language, byStems);
    }
    return byStems;
  }
}

function stemsOf(text: string, language: Language): string {
  return text.split(' ').map(linguistFor(language).stem).join(' ');
}

const ofSettings = new WeakMap<Lists, Thesaurus>();
/** By content: an app reads a call's lists from its database anew, or changes them in place. */
const ofCalls = boundedCache(16, (json) => new Entries(JSON.parse(json)));

/** A call's lists replace the plugin's, each by itself. */
export function thesaurusFor(settings: Lists, call: Lists): Thesaurus {
  const { synonyms = settings.synonyms, oneWaySynonyms = settings.oneWaySynonyms } = call;
  if (call.synonyms || call.oneWaySynonyms) return ofCalls(JSON.stringify({ synonyms, oneWaySynonyms }));
  const thesaurus = ofSettings.get(settings) ?? new Entries(settings);
  ofSettings.set(settings, thesaurus);
  return thesaurus;
}
