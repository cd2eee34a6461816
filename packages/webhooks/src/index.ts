export { Destinations } from './destinations.js';
export { newSecret, sendWebhook } from './send.js';
