// What a workbook's sheets share: their names, their strings, and which styles show a number as a date.
import { posix } from 'node:path';
import { LabelList } from '../../columns/label-list.js';
import { tooLarge } from '../../errors.js';
import type { Archive } from '../../files/archive.js';
import { decodeEntities, readXml, StringReader, type XmlReader } from './xml.js';

export type NumberKind = 'number' | 'date' | 'clock';

export interface Sheet {
  name: string;
  part: string;
  isHidden: boolean;
}

export interface Workbook {
  sheets: Sheet[];
  strings: LabelList;
  /** By the index of a cell's style. */
  kinds: NumberKind[];
  countsFrom1904: boolean;
  read: (part: string, reader: XmlReader) => Promise<void>;
}

/** Cells refer to strings in any order, so those are held in memory. */
const MAX_STRING_BYTES = 2 ** 29;
/** For the parts that list sheets and styles. */
const MAX_LIST_BYTES = 2 ** 26;

function kindOfBuiltIn(id: number): NumberKind {
  if ((id >= 18 && id <= 21) || id === 45 || id === 47) return 'clock';
  return (id >= 14 && id <= 22) || (id >= 27 && id <= 36) || (id >= 50 && id <= 58) ? 'date' : 'number';
}

function kindOfCode(code: string): NumberKind {
  // [h]:mm is a length of time, in days.
  if (/\[(?:h+|m+|s+)\]/i.test(code)) return 'number';
  const tokens = code.slice(0, 255).replace(/"[^"]*"|\[[^\]]*\]|[\\_*].|General/gi, '');
  if (/[#?]/.test(tokens)) return 'number';
  if (/[dy]|mmm/i.test(tokens)) return 'date';
  return /[hs]/i.test(tokens) ? 'clock' : 'number';
}

function stylesReader(kinds: NumberKind[]): XmlReader {
  const ownKinds = new Map<string | undefined, NumberKind>();
  let list = '';
  return {
    open(name, attributes) {
      if (['numFmts', 'cellXfs', 'cellStyleXfs', 'dxfs'].includes(name)) list = name;
      const { numFmtId: id, formatCode = '' } = attributes();
      if (name === 'numFmt' && list === 'numFmts') ownKinds.set(id, kindOfCode(decodeEntities(formatCode)));
      if (name === 'xf' && list === 'cellXfs') kinds.push(ownKinds.get(id) ?? kindOfBuiltIn(Number(id)));
    },
  };
}

function stringsReader(strings: LabelList): XmlReader {
  const string = new StringReader();
  return {
    open: (name) => string.open(name),
    text: (text) => string.text(text),
    close: (name) => (name === 'si' ? void strings.add(string.take()) : string.close(name)),
  };
}

export async function openWorkbook(archive: Archive, maxBytes: number): Promise<Workbook> {
  if (archive.names.reduce((total, name) => total + archive.sizeOf(name), 0) > maxBytes) throw tooLarge(maxBytes);
  const partOf = new Map(archive.names.map((name) => [name.toLowerCase(), name]));
  const read = (part: string, reader: XmlReader, limit = maxBytes): Promise<void> =>
    readXml(archive.read(partOf.get(part.toLowerCase()) ?? part, Math.min(limit, maxBytes)), reader);
  const main = archive.names.find((name) => /^xl\/workbook\d*\.xml$/i.test(name)) ?? '';

  const links: { id?: string; type: string; part: string }[] = [];
  const readLink: XmlReader['open'] = (name, attributes) => {
    const { Id: id, Type: type = '', Target: target = '' } = attributes();
    const part = posix.resolve('/xl', decodeEntities(target)).slice(1);
    if (name === 'Relationship') links.push({ id, type: posix.basename(type), part });
  };
  await read(`xl/_rels/${posix.basename(main)}.rels`, { open: readLink }, MAX_LIST_BYTES);

  const workbook: Workbook = { sheets: [], strings: new LabelList(), kinds: [], countsFrom1904: false, read };
  const readSheetEntry: XmlReader['open'] = (name, attributes) => {
    const all = attributes();
    if (name === 'workbookPr') workbook.countsFrom1904 ||= /^(?:1|true)$/.test(all.date1904 ?? '');
    const id = Object.entries(all).find(([key]) => key.endsWith(':id'))?.[1];
    const link = name === 'sheet' && links.find((other) => other.id === id && other.type === 'worksheet');
    if (link)
      workbook.sheets.push({
        name: decodeEntities(all.name ?? ''),
        part: link.part,
        isHidden: /hidden/i.test(all.state ?? ''),
      });
  };
  await read(main, { open: readSheetEntry }, MAX_LIST_BYTES);

  // Some programs link to a part that they do not write.
  const [styles, strings] = ['styles', 'sharedStrings'].map((type) =>
    [links.find((link) => link.type === type)?.part, `xl/${type}.xml`].find((part) =>
      partOf.has(part?.toLowerCase() ?? ''),
    ),
  );
  if (styles) await read(styles, stylesReader(workbook.kinds), MAX_LIST_BYTES);
  if (strings) await read(strings, stringsReader(workbook.strings), MAX_STRING_BYTES);
  return workbook;
}
