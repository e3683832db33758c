import type { Field } from '../fields/field.js';
import { readVisibleText } from '../markup/visible-text.js';
import type { Analyzer } from '../text/analysis.js';
import { foldValue } from '../text/fold.js';
import type { Work } from '../text/slices.js';
import { type Scalar, spell } from '../values/scalars.js';
import { type Passage, readPassage } from './passage.js';
import type { Range } from './snippet.js';

/** A longer text is searched a section at a time, which bounds each step and the memory. */
const SECTION_LENGTH = 65_536;
/** The next section starts so much before one ends, so that a phrase is whole in one of the two. */
const OVERLAP = 2048;

/** The text of one value as a person would read it, analysed when it is first searched. */
export class ValueText {
  private whole: Passage | undefined;

  constructor(
    readonly text: string,
    readonly analyzer: Analyzer,
  ) {}

  /** Each is cut at a space, where one is near. */
  sections(overlap = OVERLAP): Range[] {
    const { text } = this;
    const spaceFrom = (at: number) => at + Math.max(0, text.slice(at, at + OVERLAP / 2).search(/\s/));
    const sections: Range[] = [];
    let start = 0;
    while (text.length - start > SECTION_LENGTH) {
      const end = start + SECTION_LENGTH;
      sections.push([start, spaceFrom(end)]);
      start = spaceFrom(end - overlap);
    }
    sections.push([start, text.length]);
    return sections;
  }

  *passage([start, end]: Range): Work<Passage> {
    if (end - start < this.text.length) return yield* readPassage(this.text.slice(start, end), start, this.analyzer);
    this.whole ??= yield* readPassage(this.text, 0, this.analyzer);
    return this.whole;
  }

  /** As a whole value is compared. */
  *folded(): Work<string> {
    const sections: string[] = [];
    for (const section of this.sections(0)) {
      sections.push(foldValue(this.text.slice(...section)));
      yield;
    }
    return sections.filter(Boolean).join(' ');
  }
}

/** A number or a date is one word, whatever its punctuation. */
export function analyzerFor({ keepPunctuation, language }: Field, scalar: Scalar): Analyzer {
  return { keepPunctuation: keepPunctuation || typeof scalar !== 'string', language };
}

/*
 * One keystroke's hits are mostly those of the last, so the latest texts are kept with their analysis. When the newer
 * half is full the older one is dropped, which leaves whatever was used meanwhile.
 */

const KEPT_CHARACTERS = 2_000_000;
/** What an entry takes besides its text, counted in characters. */
const ENTRY_SIZE = 100;

type Kept = Map<string, { readonly settings: string; readonly value: ValueText }>;
let kept = { newer: new Map() as Kept, older: new Map() as Kept, size: 0 };

export function* readText(field: Field, scalar: Scalar): Work<ValueText> {
  const analyzer = analyzerFor(field, scalar);
  if (typeof scalar !== 'string') return new ValueText(spell(scalar), analyzer);
  const settings = `${field.markup} ${field.language} ${field.keepPunctuation}`;
  const newer = kept.newer.get(scalar);
  if (newer?.settings === settings) return newer.value;

  const older = kept.older.get(scalar);
  const value =
    older?.settings === settings ? older.value : new ValueText(yield* readVisibleText(scalar, field.markup), analyzer);
  if (scalar.length <= SECTION_LENGTH) {
    if (kept.size > KEPT_CHARACTERS / 2) kept = { newer: new Map(), older: kept.newer, size: 0 };
    kept.newer.set(scalar, { settings, value });
    kept.size += scalar.length + ENTRY_SIZE;
  }
  yield;
  return value;
}
