import { describe, expect, it } from 'vitest';
import { useDatabase } from '../support/database.js';
import { useShelf } from '../support/query/shelf.js';

const db = useDatabase({ per: 'suite' });

describe('a term of 590 parts', () => {
  const letters = (number: number) => String(number).replace(/\d/g, (digit) => 'abcdefghij'.charAt(Number(digit)));
  const parts = Array.from({ length: 590 }, (_, at) => `w${letters(100 + at)}`);
  const stock = {
    a: { one: parts.join(' ') },
    b: { two: parts.toReversed().join(' ') },
    c: { two: parts.toSpliced(301, 1).join(' ') },
    d: { one: parts.slice(0, 300).join(' '), two: parts.slice(300).join(' ') },
  };
  const shelf = useShelf(db, { one: String, two: String }, { searchOn: ['one', 'two'] }, stock);

  it('needs them all in one field', async () => {
    expect(await shelf.find(parts.join('-'))).toBe('a b');
  });

  it('needs them all anywhere, when they are quoted words', async () => {
    expect(await shelf.find(`'${parts.join(' ')}'`)).toBe('a b d');
  });
});
