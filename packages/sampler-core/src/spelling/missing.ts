/** What programs write for "no value", where their format has no null. */
export const MISSING_WORDS: readonly string[] = [
  // R, pandas and C
  ...['NA', '<NA>', 'NaN', 'nan', '-nan', 'NaT'],
  // Databases
  ...['\\N', 'NULL', 'null', 'Null', '(null)', '[NULL]', '<null>'],
  // SAS and Stata
  '.',
  // Spreadsheets, in English, German, and the Romance languages
  ...['N/A', 'n/a', '#N/A', '#NULL!', '#DIV/0!', '#VALUE!', '#REF!', '#NUM!', '#NAME?', '#NV', '#WERT!', '#N/D'],
];
