// Conventions that every resource shares.
import { z } from 'zod';

export const Time = z.iso.datetime().describe('RFC 3339, in UTC.');

export const Warning = z
  .object({ code: z.string(), message: z.string().describe('In plain words, with what to do.') })
  .meta({ id: 'Warning' });
export type Warning = z.infer<typeof Warning>;

export const ColumnName = z.string().min(1).max(1000);

export const IdParams = z.object({ id: z.string() });

export const NoQuery = z.strictObject({});

/** A query parameter that may be given more than once. */
export const Repeatable = z.union([z.string(), z.array(z.string())]);

export const Cursor = z.string().max(200).describe('The `nextCursor` of the page before.');

export const PageQuery = z.strictObject({
  limit: z.coerce.number().int().min(1).max(1000).default(50),
  cursor: Cursor.optional(),
});

export interface Page<Item> {
  items: Item[];
  nextCursor: string | null;
}

export function pageOf<Item extends z.ZodType>(
  item: Item,
): z.ZodObject<{ items: z.ZodArray<Item>; nextCursor: z.ZodNullable<z.ZodString> }> {
  return z.object({ items: z.array(item), nextCursor: z.string().nullable() });
}

export const IdempotencyHeaders = z.looseObject({
  'idempotency-key': z
    .string()
    .min(1)
    .max(255)
    .optional()
    .describe('A repeat with the same key gets the first answer. The same key with another body is refused.'),
});

export const Health = z.object({ status: z.literal('ok') });

/** What a client may send for a schema, before its defaults are filled in. */
export type Input<Schema extends z.ZodType> = z.input<Schema>;
