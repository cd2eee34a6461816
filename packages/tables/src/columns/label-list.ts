// Labels as the bytes of a JSON array, which is how a segment stores them. Most never become strings.
import { withRoom } from './growth.js';

const [SPACE, QUOTE, COMMA, BACKSLASH] = [0x20, 0x22, 0x2c, 0x5c];
const NO_BYTES = Buffer.alloc(0);

export class LabelList {
  count: number;
  private view: Buffer = NO_BYTES;

  /** `quotes` has each label's opening quote, and then the end of the list. A bracket or a comma comes before each. */
  constructor(
    public bytes: Uint8Array = new Uint8Array(256),
    private quotes: Uint32Array = Uint32Array.of(1),
  ) {
    this.count = quotes.length - 1;
  }

  /** For reading only. The JSON has no spaces between its strings. */
  static of(json: Uint8Array): LabelList {
    let quotes: Uint32Array = new Uint32Array(1 + (json.length >> 3));
    let count = 0;
    for (let at = 1; at < json.length - 1; at += 2) {
      if (count + 2 > quotes.length) quotes = withRoom(quotes, count + 2);
      quotes[count++] = at++;
      while (at < json.length && json[at] !== QUOTE) at += json[at] === BACKSLASH ? 2 : 1;
    }
    quotes[count] = json.length;
    return new LabelList(json, quotes.subarray(0, count + 1));
  }

  get size(): number {
    return this.quotes[this.count] as number;
  }

  /** Adds a part of a text that needs no cleaning and no escape, and returns its code. Returns 0 for any other. */
  addPlain(text: string, start: number, end: number): number {
    if (start === end || text.charCodeAt(start) === SPACE || text.charCodeAt(end - 1) === SPACE) return 0;
    let at = this.size;
    const bytes = (this.bytes = withRoom(this.bytes, at + end - start + 3));
    bytes[at++] = QUOTE;
    for (let i = start; i < end; i++) {
      const character = text.charCodeAt(i);
      if (character < SPACE || character > 0x7e || character === QUOTE || character === BACKSLASH) return 0;
      bytes[at++] = character;
    }
    bytes[at++] = QUOTE;
    return this.close(at);
  }

  /** Returns the label's code, which counts from 1. */
  add(label: string): number {
    if (this.addPlain(label, 0, label.length)) return this.count;
    const json = Buffer.from(JSON.stringify(label));
    (this.bytes = withRoom(this.bytes, this.size + json.length + 1)).set(json, this.size);
    return this.close(this.size + json.length);
  }

  /** The bounds in `bytes` of what is between a label's quotes. */
  start(index: number): number {
    return (this.quotes[index] as number) + 1;
  }

  end(index: number): number {
    return (this.quotes[index + 1] as number) - 2;
  }

  label(index: number): string {
    const { buffer, byteOffset } = this.bytes;
    if (this.view.buffer !== buffer) this.view = Buffer.from(buffer);
    const text = this.view.toString('utf8', byteOffset + this.start(index), byteOffset + this.end(index));
    return text.includes('\\') ? (JSON.parse(`"${text}"`) as string) : text;
  }

  /** Empties the list. The array that is returned holds until the next label is added. */
  takeJson(): Uint8Array {
    const json = this.bytes.subarray(0, Math.max(2, this.size));
    json[0] = 0x5b;
    json[json.length - 1] = 0x5d;
    this.count = 0;
    return json;
  }

  private close(end: number): number {
    this.bytes[end] = COMMA;
    (this.quotes = withRoom(this.quotes, ++this.count + 1))[this.count] = end + 1;
    return this.count;
  }
}
