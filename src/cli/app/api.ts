// What the commands call. It is described by shape, since the models come from the app's own copy of this package.
import type { Connection } from 'mongoose';

export type Filter = Record<string, unknown>;

interface ScanOptions {
  filter?: Filter;
  signal: AbortSignal;
  onProgress(progress: { scanned: number; total?: number }): void;
}

export interface RefreshReport {
  scanned: number;
  updated: number;
  failed: { id: unknown; error: unknown }[];
}

export interface CheckReport {
  scanned: number;
  stale: number;
  examples: { id: unknown; reason: string; detail?: string }[];
  missingIndexes: string[];
}

export interface HitPage {
  hits: { doc: { _id?: unknown; arrangeable_values?: Record<string, unknown> } }[];
  total: number;
  page: number;
  pages: number;
  usedTypos: boolean;
}

export interface Explanation {
  reading: string;
  filter: Filter;
  indexes: string[];
  keysExamined: number;
  documentsExamined: number;
  matches: number;
  milliseconds: number;
}

export interface SearchModel {
  modelName: string;
  baseModelName?: string;
  db: Connection;
  searchables(): Record<string, unknown>;
  rebuildSearch(options: ScanOptions & { batchSize?: number; resume: boolean }): Promise<RefreshReport>;
  checkSearch(options: ScanOptions): Promise<CheckReport>;
  syncSearch(options: { signal: AbortSignal }): Promise<RefreshReport>;
  searchPage(
    query: string,
    options: { page: number; perPage: number; order?: string; strictSyntax?: boolean; select?: string; lean: true },
  ): Promise<HitPage>;
  explainSearch(query: string, options: { strictSyntax?: boolean }): Promise<Explanation>;
}

export interface Library {
  watchSearch(
    connection: Connection,
    options: { onError(error: unknown): void; onProgress(progress: { model: string; changes: number }): void },
  ): Promise<{ close(): Promise<void> }>;
}
