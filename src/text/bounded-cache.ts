/** Remembers what `compute` returned for up to `capacity` keys. Keys come from user input, hence the bound. */
export function boundedCache<Value>(capacity: number, compute: (key: string) => Value): (key: string) => Value {
  const values = new Map<string, Value>();
  return (key) => {
    const known = values.get(key);
    if (known !== undefined) return known;
    // V8 keeps a whole text alive for as long as a slice of it is. A slice of this short sum holds on to nothing else.
    const copy = ` ${key}`.slice(1);
    const value = compute(copy);
    // Starting afresh keeps hits free of bookkeeping, and common keys are soon back.
    if (values.size >= capacity) values.clear();
    values.set(copy, value);
    return value;
  };
}
