import { z } from 'zod';
import { Repeatable, Time, Warning } from './common.js';

export const Column = z.object({
  name: z.string(),
  type: z.enum(['number', 'text']).describe('Whether every value is a number. Any column can serve as labels.'),
  distinct: z.int().nullable().describe("Null beyond two million, and where a model's observations were added."),
  missing: z.int(),
  decimal: z
    .literal('comma')
    .optional()
    .describe('Where numbers came with a decimal comma, which added rows are then expected to have.'),
  unreadable: z.string().optional().describe('Why no model can use this column. The others are not affected.'),
});

export const Dataset = z
  .object({
    id: z.string(),
    createdAt: Time,
    extends: z.string().nullable().describe('The dataset whose rows come first in this one.'),
    rows: z.int(),
    columns: z.array(Column),
    warnings: z.array(Warning),
  })
  .meta({ id: 'Dataset' });
export type Dataset = z.infer<typeof Dataset>;

/** Each settles something that is otherwise detected. */
export const FileOptions = z.strictObject({
  format: z.enum(['csv', 'json']).optional().describe('`csv` covers any delimiter, and `json` covers JSON Lines.'),
  encoding: z.string().max(40).optional().describe('Such as `utf-8`, `utf-16le` or `windows-1252`.'),
  delimiter: z
    .string()
    .regex(/^(?:tab|space|::| +|[^"\r\n\ufeff])$/, 'must be one character, "::", "tab" or "space"')
    .optional()
    .describe('One character, `::`, `tab`, or `space` for runs of spaces.'),
  decimal: z.enum(['point', 'comma']).optional(),
  sheet: z.string().max(100).optional().describe('The worksheet, where a workbook has several.'),
  table: z
    .string()
    .max(500)
    .optional()
    .describe('The file of a zip archive, or the member of a JSON object, where there are several.'),
  columns: Repeatable.optional().describe(
    'The names, for a file with no header: separated by commas, or each by itself.',
  ),
  skip: z.coerce.number().int().min(0).max(10_000).optional().describe('The number of lines above the header.'),
  missing: Repeatable.optional().describe(
    'The cells that mean "no value", besides empty ones. It replaces the default list.',
  ),
});
export type FileOptions = z.infer<typeof FileOptions>;

export const UploadQuery = FileOptions.extend({
  extends: z.string().optional().describe('A dataset with the same columns, to add these rows to.'),
});

const cell = { type: ['string', 'number', 'boolean', 'null'] };

/** The table reader checks the cells, off the event loop and with better messages. */
export const InlineTable = z
  .unknown()
  .refine((value) => typeof value === 'object' && value !== null, 'must be an array of rows or an object of columns')
  .meta({
    description: 'An array of row objects, or an object of column arrays.',
    anyOf: [
      { type: 'array', items: { type: 'object', additionalProperties: cell } },
      { type: 'object', additionalProperties: { type: 'array', items: cell } },
    ],
  });
