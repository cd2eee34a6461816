// The names of what is kept in Redis.

export const PREFIX = 'crosshatch';
/** What is under this is rebuilt from the records if it is lost. */
export const QUEUE_PREFIX = `${PREFIX}:queue`;
/** The set of all groups of blobs. */
export const GROUPS = `${PREFIX}:blobGroups`;

export function recordKey(collection: string, id: string): string {
  return `${PREFIX}:record:${collection}:${id}`;
}

export function indexKey(collection: string): string {
  return `${PREFIX}:index:${collection}`;
}

export function groupKey(group: string): string {
  return `${PREFIX}:blobs:${group}`;
}

/** Channels span all of a server's databases. */
export function changesChannel(database = 0): string {
  return `${PREFIX}:changes:${database}`;
}
