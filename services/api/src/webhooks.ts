import { invalid, type WebhookRequest } from '@crosshatch/contract';
import type { Webhook } from '@crosshatch/storage';
import { Destinations, newSecret } from '@crosshatch/webhooks';
import type { Context } from './context.js';

/** Without a secret of its own, a webhook keeps that of the `earlier` one at the same URL, or gets a new one. */
export function acceptWebhook(
  { settings }: Context,
  request: WebhookRequest | null | undefined,
  earlier?: Webhook | null,
): Webhook | null {
  if (!request) return null;
  const { url, secret } = request;
  if (new Destinations(settings.webhookNetworks).refuses(new URL(url))) {
    const detail =
      'That address is private, loopback or link-local. The operator can allow its network with CROSSHATCH_WEBHOOK_NETWORKS.';
    throw invalid('webhook_not_allowed', detail, 'webhook', 'url');
  }
  return { url, secret: secret ?? (earlier?.url === url ? earlier.secret : newSecret()) };
}
