// A small likeness of a JSON document of any size: each array and object keeps only its first members.

export type Json = string | number | boolean | null | Json[] | { [key: string]: Json };

/** A container keeps members until it has this many characters, and at least these many members. */
const CONTAINER_CHARACTERS = 2 ** 17;
const LEAST_MEMBERS = { array: 2, object: 50 };
const MAX_CHARACTERS = 2 ** 24;
/** Deeper containers are kept empty. */
const MAX_DEPTH = 10;
const [QUOTE, COMMA, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [34, 44, 92, 91, 93, 123, 125];

class Sampler {
  text = '';
  /** Whether the first value has ended, or nothing more of it is wanted. */
  isDone = false;
  /** Whether something follows it, as in JSON Lines. */
  hasMore = false;
  private readonly open: { isArray: boolean; start: number; members: number }[] = [];
  /** How deep it is inside a container whose other members are being dropped. */
  private dropping = 0;
  private isInString = false;
  private isEscaped = false;

  add(piece: string): void {
    let from = 0;
    let at = 0;
    for (; at < piece.length && !this.isDone; at++) {
      const character = piece.charCodeAt(at);
      if (this.isEscaped) this.isEscaped = false;
      else if (character === QUOTE) this.isInString = !this.isInString;
      else if (this.isInString) this.isEscaped = character === BACKSLASH;
      else if (character === OPEN_ARRAY || character === OPEN_OBJECT) {
        if (this.dropping) this.dropping++;
        else {
          this.open.push({ isArray: character === OPEN_ARRAY, start: this.text.length + at - from, members: 0 });
          if (this.open.length > MAX_DEPTH) this.drop(piece.slice(from, at + 1));
        }
      } else if (character === CLOSE_ARRAY || character === CLOSE_OBJECT) {
        if (this.dropping === 1) from = at;
        if (this.dropping === 0 || --this.dropping === 0) this.open.pop();
        this.isDone = this.open.length === 0;
      } else if (character === COMMA && !this.dropping && this.isFull(this.text.length + at - from))
        this.drop(piece.slice(from, at));
    }
    if (!this.dropping) this.text += piece.slice(from, at);
    this.hasMore ||= this.isDone && !this.dropping && /\S/.test(piece.slice(at));
  }

  /** Of an array at the top, the start is all that is needed. */
  get isCut(): boolean {
    return this.isDone && this.dropping > 0;
  }

  private isFull(length: number): boolean {
    const container = this.open.at(-1);
    if (!container) return false;
    const hasEnough = ++container.members >= LEAST_MEMBERS[container.isArray ? 'array' : 'object'];
    return length > MAX_CHARACTERS || (hasEnough && length - container.start > CONTAINER_CHARACTERS);
  }

  private drop(kept: string): void {
    this.text += kept;
    this.dropping = 1;
    this.isDone = this.open.length === 1 && this.open[0]?.isArray === true;
  }
}

/** Of the first value. It is undefined if that is not JSON, which reading it will then explain. */
export async function sampleJson(text: AsyncIterable<string>): Promise<{ value: Json | undefined; hasMore: boolean }> {
  const sampler = new Sampler();
  for await (const piece of text) {
    sampler.add(piece);
    if (sampler.hasMore || sampler.isCut || sampler.text.length > 2 * MAX_CHARACTERS) break;
  }
  try {
    return { value: JSON.parse(sampler.text + (sampler.isCut ? ']' : '')) as Json, hasMore: sampler.hasMore };
  } catch {
    return { value: undefined, hasMore: sampler.hasMore };
  }
}
