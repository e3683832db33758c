/** Half-open: `start` belongs to it and `end` does not. An instant lasts one millisecond. */
export interface Period {
  readonly start: Date;
  readonly end: Date;
}

/** Where, in what language and when a date was written. */
export interface Calendar {
  readonly timeZone: string;
  readonly locale: string;
  readonly now: Date;
}

export type CalendarUnit = 'year' | 'quarter' | 'month' | 'week' | 'day';
export type ClockUnit = 'hour' | 'minute' | 'second';
export type Unit = CalendarUnit | ClockUnit;
