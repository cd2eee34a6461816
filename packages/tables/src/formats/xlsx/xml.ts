// Streams the XML parts of a workbook.
import { Parser } from 'saxen';
import { decodeText } from '../../files/text.js';

export type Attributes = () => Record<string, string | undefined>;

/** Names come without their namespace, and the values of attributes with their entities. */
export interface XmlReader {
  open?: (name: string, attributes: Attributes) => void;
  text?: (text: string) => void;
  close?: (name: string) => void;
  /** Ends the reading early. */
  isDone?: () => boolean;
}

const ENTITIES: Record<string, string> = { amp: '&', lt: '<', gt: '>', quot: '"', apos: "'" };
/** The parser holds what it has not finished. A cell has at most 32,767 characters. */
const MAX_UNFINISHED = 2 ** 22;

/** The parser's own decoder loses characters beyond U+FFFF. */
export function decodeEntities(text: string): string {
  if (!text.includes('&')) return text;
  return text.replace(/&(?:#(x[\da-f]+|\d+)|(amp|lt|gt|quot|apos));/gi, (entity, code?: string, name?: string) =>
    code ? String.fromCodePoint(Number(`0${code}`)) : (ENTITIES[name ?? ''] ?? entity),
  );
}

function local(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

export async function readXml(bytes: AsyncIterable<Buffer>, reader: XmlReader): Promise<void> {
  let unfinished = 0;
  const parser = new Parser()
    .on('openTag', (name, attributes) => {
      unfinished = 0;
      reader.open?.(local(name), attributes);
    })
    .on('closeTag', (name) => reader.close?.(local(name)))
    .on('text', (text) => reader.text?.(decodeEntities(text)))
    .on('cdata', (text) => reader.text?.(text))
    .on('error', (error) => {
      throw new Error(`its XML is broken (${error.message})`);
    });
  for await (const piece of decodeText(bytes, 'utf-8')) {
    parser.write(piece);
    if (reader.isDone?.()) return;
    if ((unfinished += piece.length) > MAX_UNFINISHED) throw new Error('it holds a text far longer than a cell can');
  }
  parser.end();
}

/** Gathers a string from its runs, without the reading aids of Japanese. */
export class StringReader {
  private value = '';
  private isInText = false;
  private isInAid = false;

  open(name: string): void {
    if (name === 'rPh') this.isInAid = true;
    this.isInText = (name === 't' || name === 'v') && !this.isInAid;
  }

  text(text: string): void {
    if (this.isInText) this.value += text;
  }

  close(name: string): void {
    if (name === 'rPh') this.isInAid = false;
    this.isInText = false;
  }

  take(): string {
    const { value } = this;
    this.value = '';
    if (!value.includes('_x')) return value;
    return value.replace(/_x([\da-fA-F]{4})_/g, (_, code: string) => String.fromCharCode(parseInt(code, 16)));
  }
}
