export type Comparison = 'less' | 'atMost' | 'greater' | 'atLeast';
export type Meaning = 'default' | 'equal' | 'contains' | 'like' | 'present' | Comparison;

interface OperatorEntry {
  readonly meaning: Meaning;
  readonly negated?: true;
  readonly takesList?: true;
  /** Set on the spelling that completion offers. */
  readonly label?: string;
}

/** How a term relates its field to its value. `:` stands for the separator, and `?` for the presence detector. */
export type Operator =
  | ':'
  | '='
  | '=='
  | '==='
  | '!='
  | '!=='
  | '≠'
  | '<>'
  | '<'
  | '<='
  | '≤'
  | '>'
  | '>='
  | '≥'
  | '~'
  | '!~'
  | '~='
  | 'LIKE'
  | 'NOT LIKE'
  | '^'
  | '!^'
  | '?'
  | 'set?'
  | 'null?';

export const OPERATORS: Readonly<Record<Operator, OperatorEntry>> = {
  ':': { meaning: 'default' },
  '=': { meaning: 'equal', label: 'equals' },
  '==': { meaning: 'equal' },
  '===': { meaning: 'equal' },
  '!=': { meaning: 'equal', negated: true, label: 'does not equal' },
  '!==': { meaning: 'equal', negated: true },
  '≠': { meaning: 'equal', negated: true },
  '<>': { meaning: 'equal', negated: true },
  '<': { meaning: 'less', label: 'less than' },
  '<=': { meaning: 'atMost', label: 'at most' },
  '≤': { meaning: 'atMost' },
  '>': { meaning: 'greater', label: 'greater than' },
  '>=': { meaning: 'atLeast', label: 'at least' },
  '≥': { meaning: 'atLeast' },
  '~': { meaning: 'contains', label: 'contains' },
  '!~': { meaning: 'contains', negated: true, label: 'does not contain' },
  '~=': { meaning: 'like', label: 'matches the pattern' },
  LIKE: { meaning: 'like' },
  'NOT LIKE': { meaning: 'like', negated: true },
  '^': { meaning: 'equal', takesList: true, label: 'is one of' },
  '!^': { meaning: 'equal', takesList: true, negated: true, label: 'is none of' },
  '?': { meaning: 'present' },
  'set?': { meaning: 'present' },
  'null?': { meaning: 'present', negated: true },
};

/** The words of `price:below:20`. */
export const COMPARISON_WORDS: ReadonlyMap<string, Comparison> = new Map([
  ['below', 'less'],
  ['before', 'less'],
  ['above', 'greater'],
  ['after', 'greater'],
]);

export function isComparison(meaning: Meaning): meaning is Comparison {
  return meaning === 'less' || meaning === 'atMost' || meaning === 'greater' || meaning === 'atLeast';
}

/** The operators written as symbols between a selector and a value, longest first. */
export const SYMBOLS: readonly Operator[] = (Object.keys(OPERATORS) as Operator[])
  .filter((operator) => /^[=!<>~^≠≤≥]+$/.test(operator))
  .sort((a, b) => b.length - a.length);
