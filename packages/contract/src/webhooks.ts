import { z } from 'zod';
import { Time } from './common.js';

export const WebhookRequest = z.strictObject({
  url: z.url({ protocol: /^https?$/ }).max(2000),
  secret: z
    .string()
    .max(200)
    .regex(
      /^whsec_(?:[A-Za-z0-9+/]{4}){4,}(?:[A-Za-z0-9+/]{2}==|[A-Za-z0-9+/]{3}=)?$/,
      'must be "whsec_" and then at least 12 bytes in base64',
    )
    .optional()
    .describe('Made for you if you give none.'),
});
export type WebhookRequest = z.infer<typeof WebhookRequest>;

export const ShownWebhook = z.object({
  url: z.string(),
  secret: z.string().optional().describe('Only in the answer to the request that set the webhook.'),
});

export const Delivery = z
  .object({
    id: z.string().describe('The `webhook-id` header, the same in every attempt.'),
    type: z.string(),
    status: z.enum(['pending', 'succeeded', 'failed']),
    createdAt: Time,
    nextAttemptAt: Time.nullable(),
    attempts: z.array(z.object({ at: Time, status: z.int().nullable(), error: z.string().nullable() })),
  })
  .meta({ id: 'Delivery' });
export type Delivery = z.infer<typeof Delivery>;
