import { v7 as uuid } from 'uuid';

/** Of the groups of blobs that hold checkpoints. */
export const CHECKPOINT_PREFIX = 'ckpt';

/** Ids with one prefix sort by the time of their making. */
export function newId(prefix: string): string {
  return `${prefix}_${uuid().replaceAll('-', '')}`;
}

/** When an id was made, in milliseconds since 1970. */
export function idTime(id: string): number {
  return parseInt(id.slice(-32, -20), 16);
}
