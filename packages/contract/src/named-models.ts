// Named models: a stable address whose fit is replaced as data arrive.
import { z } from 'zod';
import { Time, Warning } from './common.js';
import { Model, Sampler } from './fits.js';
import { JobStatus } from './jobs.js';
import { Problem } from './problems.js';
import { ShownWebhook, WebhookRequest } from './webhooks.js';

export const NameParams = z.object({ name: z.string() });

export const NewNameParams = z.object({
  name: z
    .string()
    .regex(
      /^[A-Za-z0-9][\w.-]{0,99}$/,
      'must be at most 100 letters, digits, dots, dashes and underscores, and start with a letter or digit',
    ),
});

const Schedule = z.strictObject({
  cron: z.string().max(200).describe('Five fields, or six with seconds first.'),
  timezone: z.string().max(100).default('UTC').describe('An IANA name such as `Europe/Zurich`.'),
});
export type Schedule = z.infer<typeof Schedule>;

const Window = z.strictObject({
  column: z.string().max(1000),
  days: z.number().positive().max(100_000).describe('A refit uses the rows from this many days before it onwards.'),
  dateOrder: z.enum(['dmy', 'mdy']).optional().describe('For dates like 03/04/2025.'),
});
export type Window = z.infer<typeof Window>;

const Promotion = z.strictObject({
  requireConverged: z.boolean().default(true),
  requireChecks: z.boolean().default(false).describe("Whether a version must pass all of its fit's `checks`."),
  minRows: z.int().min(0).default(0).describe('The fewest rows that a version may have used.'),
  manual: z.boolean().default(false).describe('No version becomes current by itself.'),
});

export const ModelDefinition = z
  .strictObject({
    dataset: z.string(),
    model: Model,
    sampler: Sampler.default({}),
    schedule: Schedule.nullable().default(null),
    window: Window.nullable().default(null),
    promotion: Promotion.prefault({}),
    keepVersions: z.int().min(1).max(1000).default(10),
    webhook: WebhookRequest.nullable().default(null),
  })
  .meta({ id: 'ModelDefinition' });
export type ModelDefinition = z.infer<typeof ModelDefinition>;

export const Version = z
  .object({
    version: z.int(),
    fit: z.string(),
    dataset: z.string().describe('Exactly the rows that it used.'),
    trigger: z.enum(['definition', 'request', 'schedule']),
    status: JobStatus,
    createdAt: Time,
    finishedAt: Time.nullable(),
    converged: z.boolean().nullable().describe("Its fit's verdict, where that is known."),
    failedChecks: z.array(z.string()).describe("The names of those of its fit's `checks` that failed."),
    promoted: z.boolean().describe('Whether it became current when it ended.'),
    reason: z.string().nullable().describe('Why it did not.'),
    error: Problem.nullable(),
    current: z.boolean(),
  })
  .meta({ id: 'Version' });
export type Version = z.infer<typeof Version>;

export const NamedModel = z
  .object({
    name: z.string(),
    ...ModelDefinition.shape,
    webhook: ShownWebhook.nullable(),
    rows: z.int().describe('Of the dataset and all observations since.'),
    currentFit: z.string().nullable(),
    pinned: z.boolean(),
    lastRefit: Version.nullable(),
    lastGoodRefitAt: Time.nullable().describe('When a refit last passed `promotion`.'),
    lastSkippedAt: Time.nullable().describe('When the schedule last found nothing to do, or a refit still running.'),
    nextRunAt: Time.nullable(),
    createdAt: Time,
    updatedAt: Time,
  })
  .meta({ id: 'NamedModel' });
export type NamedModel = z.infer<typeof NamedModel>;

export const Observations = z
  .object({ added: z.int(), rows: z.int().describe("The model's rows in all."), warnings: z.array(Warning) })
  .meta({ id: 'Observations' });
export type Observations = z.infer<typeof Observations>;

export const CurrentRequest = z.strictObject({
  fit: z
    .string()
    .optional()
    .describe('The version to serve, by its fit or by its number. With neither, the current one stays.'),
  version: z.int().optional(),
  pinned: z.boolean().default(true).describe('While it is pinned, no refit replaces it.'),
});
export type CurrentRequest = z.infer<typeof CurrentRequest>;
