import type { DecimalMark } from '@crosshatch/sampler-core/spelling';

/** A column of the rows that a file is added to. */
export interface EarlierColumn {
  name: string;
  type: 'number' | 'text';
  decimal?: 'comma';
  unreadable?: string;
}

/** Each settles something that is otherwise detected. */
export interface ReadOptions {
  format?: 'csv' | 'json';
  encoding?: string;
  /** A single space stands for any run of spaces and tabs. */
  delimiter?: string;
  decimal?: DecimalMark;
  /** The worksheet of a workbook. */
  sheet?: string;
  /** The file of an archive, or the member of a JSON envelope, where there are several. */
  table?: string;
  /** Lines above the header. */
  skip?: number;
  /** The names, for a file with no header. */
  columns?: readonly string[];
  /** The cells that mean "no value", besides empty ones. */
  missing?: readonly string[];
  /** The table is in this member of a JSON object. */
  member?: string;
  /** The file's columns take the names of these. */
  earlier?: readonly EarlierColumn[];
}

export interface ReadLimits {
  /** After decompression. */
  maxBytes: number;
  maxColumns: number;
  maxLabelLength: number;
  /** How many may read the file at once. */
  threads?: number;
}
