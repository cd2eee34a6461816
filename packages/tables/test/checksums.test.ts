// A file with a checksum is read as it was written, or else refused.
import zlib, { gunzipSync, gzipSync } from 'node:zlib';
import { parquetWriteBuffer } from 'hyparquet-writer';
import { expect, onTestFinished, test } from 'vitest';
import xxhash from 'xxhash-wasm';
import { TableError } from '../dist/index.js';
import { columnsOf, read } from './support.js';
import { zip } from './writers.js';

const ROWS = Array.from({ length: 40 }, (_, row) => [`g${row % 7}`, String((row * 37) % 101)]);
const EXPECTED = { g: ROWS.map(([g]) => g), y: ROWS.map(([, y]) => y) };
const HALVES = [[['g', 'y'], ...ROWS.slice(0, 20)], ROWS.slice(20)].map((rows) => `${rows.join('\n')}\n`);

const decoded = (text) => Buffer.from(text, 'base64');
/** The halves, from the zstd command. The second declares its size. */
const ZSTD_FRAMES = [
  'KLUv/QRYXQIAoscREbAl6SxgknJs24TsTfqY1IAOF2Cic4z6hE2vYKFTTPrI2Ks2Ommiz6jX2HTOQifApJcYO8NGp2CiF406ZdOpFnrNpHPsgTUAYdBC7Q==',
  'KLUv/SR3ZQIAosQLDeDpgL3cO22Z9m0MDgErQPpaDjUdpqpwRaYGUvTXwPB5SJ8M9isRfOZ8IihfSz8LAEwFBoFBYBDYVDAQDURzKlxTIcBhM0uVAZLACc8=',
].map(decoded);
const SKIPPABLE_FRAME = Buffer.from('532a4d1802000000abcd', 'hex');
/** From pyarrow, uncompressed, with `write_page_checksum`. It is in gzip only here. */
const PARQUET = gunzipSync(
  decoded(
    'H4sIAAAAAAACA23SzysEYRgH8Hd2x1gs1o9nmG1oxU4ra61lRE0hElo1sUVCprUhYa1fOSgHyYXcnEgODnKUA3flIClubpQTf4N3xndPzPP0fJppnvd9Z97X7B5uJpESPG6f7q6KDSoiVsqYizE2G3Vqs1NjTm1xaqtTdae2EaMIj8ed7xOvSib5SCJJZb9DmIK7YP/e/zxW61/oTR7MXZUc8Nl2cuw8vnl5cBu8w54vewXhIMyHTTABy2EHnILVsAe6YQgOwUIYg6OwAhrQgjWwD0qwAZrQB3U4Dv2wE87AOjgA82AEjsAy2A4nYRXkuxDncf16/lX0zy5IBV0Bb6+l9p+H4++GWTeUSE2OXSxOfG5Phw5n5k9JVAydVUqrybnUokUiI2/QVSnMBlncHoRE+26LyaaiKmGNqeRVdCb5FP4K8afym8BT2xU0T32YbzAjl70iH8eQzwRFUjTnD9mdYrZzy+m8lHhqR7nah/CntT7bJ+95ZFPzcFgokLYyK+uptcZkOt1oZTLLm4GNVGZ1fnkpENMj0UhUCfMl26t+tT+dn+8fCAV7B+QCAAA=',
  ),
);
/** From Polars, whose LZ4 has a checksum for each block and for the content. */
const ARROW = gunzipSync(
  decoded(
    'H4sIAAAAAAACA82Tu0oDQRSGz+oiq666uhGDUVFRCBi85CIRAkZEwUAwxIAgKAhCWpsUdil8Azt7W7ESH8DaWizEB0glAS0C6zezE4gBC7HxLN9c/jmXYffsVrm8f7gmYovIexAEEVFri3FABsVhtOUT3UVxeNRpD2NOwpgHzuLMnj4XsdQh1kTPq73W+/F19PoCGpwlmGchqnyiKn4MH09GdRZX52jhZ5vbVMO0ghQ8m9oqT90K9fDevUT6OpfL7tXcTdklZCFhaoY2LFP4uUREUC35bu36tvxsZTPXu/T2/rFDU68m3uXXva+b92fPF6OV/G2KZU1J1VWuZ3kyvjYiPZ7EkpCCNGRg3ZORcwmaJR39UYupDyT3L40r+ZXlrW/1b1j6VPYXHfELMAArUIEIbMAJzMA29EIcijAESTiECcjBKczBLvTBEpTAgwwcwSRswhkswB70wzIcgA9ZOHakPt2++HUrraadwm5F/mCqv6Sjv/KmbyJGc+ktT3ezq/vlzsS9tb9fVxP9j3/niXFL/+lfp1AjKfADAAA=',
  ),
);

function flipped(content, at) {
  const copy = Buffer.from(content);
  copy[at] ^= 1 << (at % 8);
  return copy;
}

async function expectNoSilentDamage(content, start = 0, end = content.length) {
  expect(columnsOf(await read(content))).toEqual(EXPECTED);
  const refusals = [];
  for (let at = start; at < end; at++) {
    const outcome = await read(flipped(content, at)).then(columnsOf, (error) => error);
    if (outcome instanceof TableError) refusals.push(outcome.message);
    else expect(outcome, `byte ${at}`).toEqual(EXPECTED);
  }
  expect(refusals.join()).toMatch(/fails its checksum|incorrect data check/);
}

// Without its signature a file is taken for another kind.
const SIGNATURE_BYTES = 4;

test.each([
  ['zstd in several frames', Buffer.concat([ZSTD_FRAMES[0], SKIPPABLE_FRAME, ZSTD_FRAMES[1]])],
  ['gzip in several members', Buffer.concat(HALVES.map((half) => gzipSync(half)))],
  ['zip', zip({ 'a.csv': HALVES.join('') })],
])('no flipped bit changes the table in %s', (_, content) => expectNoSilentDamage(content, SIGNATURE_BYTES));

test('nor in zip, where Node has no CRC of its own', async () => {
  const [content, { crc32 }] = [zip({ 'a.csv': HALVES.join('') }), zlib];
  zlib.crc32 = undefined;
  onTestFinished(() => void (zlib.crc32 = crc32));
  await expectNoSilentDamage(content, SIGNATURE_BYTES);
});

test("nor in Arrow's LZ4", () => {
  const start = ARROW.indexOf('04224d18', 'hex');
  return expectNoSilentDamage(ARROW, start, start + 82);
});

test.each([
  ['g', 'g3'],
  ['y', Buffer.from(BigInt64Array.of(37n, 74n).buffer)],
])("Parquet's column %s is held to its pages' checksums", async (name, bytes) => {
  expect(columnsOf(await read(PARQUET))).toEqual(EXPECTED);
  await expect(read(flipped(PARQUET, PARQUET.indexOf(bytes)))).rejects.toThrow(`"${name}" fails its checksum`);
});

test('zstd inside Parquet is held to its own', async () => {
  const { h64Raw } = await xxhash();
  /** One raw block, and the checksum. */
  function frameOf(bytes) {
    const frame = Buffer.concat([Buffer.from('28b52ffd0438000000', 'hex'), bytes, Buffer.alloc(4)]);
    frame.writeUIntLE((bytes.length << 3) | 1, 6, 3);
    frame.writeUInt32LE(Number(BigInt.asUintN(32, h64Raw(bytes))), frame.length - 4);
    return frame;
  }
  const columnData = Object.entries(EXPECTED).map(([name, data]) => ({ name, data, type: 'STRING' }));
  const content = Buffer.from(parquetWriteBuffer({ columnData, codec: 'ZSTD', compressors: { ZSTD: frameOf } }));
  expect(columnsOf(await read(content))).toEqual(EXPECTED);
  await expect(read(flipped(content, content.indexOf('g3')))).rejects.toThrow(/fails its checksum/);
});

test('a later frame of zstd may ask for no larger a window than the first', async () => {
  const wide = Buffer.from(ZSTD_FRAMES[0]).fill(18 << 3, 5, 6);
  await expect(read(Buffer.concat([ZSTD_FRAMES[0], wide]))).rejects.toThrow(/window above 128 MiB/);
});
