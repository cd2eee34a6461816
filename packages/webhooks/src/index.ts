export { Destinations } from './destinations.js';
export { Outbox } from './outbox.js';
export { newSecret, sendWebhook } from './send.js';
