// What a thread needs of the stored forms, without the store's own libraries.
export { decodeLabels, encodeLevels } from './repositories/fit-blobs.js';
export { segmentName } from './repositories/segment-name.js';
