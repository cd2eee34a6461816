export type DecimalMark = '.' | ',';

/** Each settles something that is otherwise detected. */
export interface ReadOptions {
  format?: 'csv' | 'json';
  encoding?: string;
  delimiter?: string;
  decimal?: DecimalMark;
  /** The worksheet of a workbook. */
  sheet?: string;
  /** Lines above the header. */
  skip?: number;
  /** The cells that mean "no value", besides empty ones. */
  missing?: readonly string[];
  /** The table is this member of a JSON object. */
  member?: string;
}

export interface ReadLimits {
  /** After decompression. */
  maxBytes: number;
  maxColumns: number;
  maxLabelLength: number;
}
