import { join } from 'node:path';
import { seeded } from '../support/random.mjs';
import { type Corpus, corpusFromFiles, type Entry, readJsonLines, sampled } from './corpus.mjs';

export interface Product {
  readonly name: string;
  readonly description: string;
  readonly brand: string;
  readonly categories: readonly string[];
  readonly price: number;
  readonly popularity: number;
}

/** The middle of the made-up places, as `[longitude, latitude]`. */
export const CENTRE = [-95, 38] as const;

export function readProducts(folder: string, size?: number): Product[] {
  return sampled(readJsonLines<Product>(join(folder, 'products.jsonl')), size);
}

/** A shop's products, each also with a family to group by and a made-up place. */
export function shop(folder: string, size?: number): Corpus {
  const random = seeded(1);
  const entries = readProducts(folder, size).map(({ name, description, brand, categories, price, popularity }) => {
    const location = CENTRE.map((degrees) => degrees - 10 + random.below(20_000) / 1000);
    return { title: name, description, brand, categories, price, popularity, family: familyName(name), location };
  });
  return {
    ...corpusFromFiles('shop', ['title', 'description', 'brand', 'categories'], entries),
    facet: 'brand',
    ranged: 'price',
    tieBreak: 'popularity',
    paths: { categories: [String], price: Number, popularity: Number, family: String, location: [Number] },
  };
}

/** `Apple - iPhone 7 32GB - Silver (Sprint)` is of the family `Apple iPhone 7`. */
function familyName(name: string): string {
  const [brand, model = ''] = name.split(' - ');
  return `${brand} ${model.replace(/ \d+GB\b/, '')}`;
}

export function isPhone(product: Entry): boolean {
  const categories = product.categories as string[];
  return categories.length > 1 && !categories.some((category) => /Accessories|Broadband/.test(category));
}
