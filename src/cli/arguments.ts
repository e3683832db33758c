import { InvalidArgumentError } from 'commander';
import type { SearchFilter } from '../index.js';
import { PAGE_LIMITS } from '../search/page-options.js';
import { formatNumber } from './output/text.js';

export function positiveInteger(text: string): number {
  if (/^[1-9]\d{0,14}$/.test(text)) return Number(text);
  throw new InvalidArgumentError('Give a whole number from 1 up.');
}

export function pageSize(text: string): number {
  const size = positiveInteger(text);
  if (size <= PAGE_LIMITS.perPage) return size;
  throw new InvalidArgumentError(`Give at most ${formatNumber(PAGE_LIMITS.perPage)}, and use --page for the rest.`);
}

export function jsonFilter(text: string): SearchFilter {
  const invalid = new InvalidArgumentError(`Give a JSON object, such as '{"status":"open"}'.`);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch {
    throw invalid;
  }
  if (typeof value !== 'object' || value === null || Array.isArray(value)) throw invalid;
  return value as SearchFilter;
}

export function commaSeparated(text: string): string[] {
  return text.split(',').map((name) => name.trim());
}

export function repeated(text: string, earlier: string[] = []): string[] {
  return [...earlier, text];
}
