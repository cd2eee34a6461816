// Writes containers by hand, so that a test can put in them what no library would.
import { crc32, deflateRawSync } from 'node:zlib';
import { CompressionType, setCompressionCodec, tableFromArrays, tableToIPC } from '@uwdata/flechette';
import lz4 from 'lz4js';

function littleEndian(...fields) {
  return Buffer.concat(
    fields.map(([value, length]) => Buffer.from(Array.from({ length }, (_, byte) => (value >>> (8 * byte)) & 255))),
  );
}

/** `declaredSize` lies about what each file unpacks to. */
export function zip(files, declaredSize) {
  const [bodies, directory] = [[], []];
  for (const [path, content] of Object.entries(files)) {
    const [name, bytes] = [Buffer.from(path), Buffer.from(content)];
    const packed = deflateRawSync(bytes);
    const sizes = [crc32(bytes), packed.length, declaredSize ?? bytes.length].map((value) => [value, 4]);
    const common = littleEndian([20, 2], [0x800, 2], [8, 2], [0, 4], ...sizes, [name.length, 2], [0, 2]);
    const place = littleEndian([0, 10], [Buffer.concat(bodies).length, 4]);
    directory.push(littleEndian([0x02014b50, 4], [20, 2]), common, place, name);
    bodies.push(littleEndian([0x04034b50, 4]), common, name, packed);
  }
  const [body, index, count] = [Buffer.concat(bodies), Buffer.concat(directory), Object.keys(files).length];
  const end = littleEndian(
    [0x06054b50, 4],
    [0, 4],
    [count, 2],
    [count, 2],
    [index.length, 4],
    [body.length, 4],
    [0, 2],
  );
  return Buffer.concat([body, index, end]);
}

/** A frame of one raw block, and then `runs` blocks that each repeat a line feed 128 Ki times. */
export function zstd(content, runs = 0) {
  const bytes = Buffer.from(content);
  const run = littleEndian([((2 ** 17) << 3) | 2, 3], [10, 1]);
  const header = littleEndian([0xfd2fb528, 4], [0, 1], [7 << 3, 1], [bytes.length << 3, 3]);
  return Buffer.concat([header, bytes, ...Array(runs).fill(run), littleEndian([1, 3])]);
}

export function arrow(columns, { types, format = 'file', isCompressed = false } = {}) {
  setCompressionCodec(CompressionType.LZ4_FRAME, { encode: (bytes) => lz4.compress(bytes) });
  const table = tableFromArrays(columns, { types, useBigInt: true, useDecimalInt: true, maxBatchRows: 50 });
  return Buffer.from(tableToIPC(table, { format, codec: isCompressed ? CompressionType.LZ4_FRAME : null }));
}

/** The parts of a workbook with one sheet. Each argument is XML. */
export function workbookParts(rows, { after = '', strings = '', styles = '', properties = '' } = {}) {
  return {
    'xl/workbook.xml': `<x:workbook>${properties}<x:sheets><x:sheet name="R&amp;D" r:id="a"/></x:sheets></x:workbook>`,
    'xl/_rels/workbook.xml.rels':
      '<Relationships><Relationship Id="a" Type="x/worksheet" Target="/xl/s.xml"/></Relationships>',
    'xl/s.xml': `<worksheet><sheetData>${rows}</sheetData>${after}</worksheet>`,
    'xl/sharedStrings.xml': `<sst>${strings}</sst>`,
    'xl/styles.xml': `<styleSheet>${styles}</styleSheet>`,
  };
}
