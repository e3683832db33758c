/**
 * Sets of objects by key. It keeps none of them alive, so that an app with a `useDb` connection for each tenant can
 * let go of them.
 */
export class WeakIndex<Item extends object> {
  private readonly sets = new Map<string, Set<WeakRef<Item>>>();
  private readonly references = new WeakMap<Item, WeakRef<Item>>();
  private readonly finalizer = new FinalizationRegistry<[string, WeakRef<Item>]>(([key, reference]) => {
    const set = this.sets.get(key);
    if (set?.delete(reference) && set.size === 0) this.sets.delete(key);
  });

  add(key: string, item: Item): void {
    const reference = this.references.get(item) ?? new WeakRef(item);
    this.references.set(item, reference);
    const set = this.sets.get(key) ?? new Set();
    if (set.has(reference)) return;
    this.sets.set(key, set.add(reference));
    this.finalizer.register(item, [key, reference]);
  }

  /** In the order of adding. */
  get(key: string): Item[] {
    return [...(this.sets.get(key) ?? [])].flatMap((reference) => reference.deref() ?? []);
  }
}
