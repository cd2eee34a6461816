import { parquetWriteBuffer } from 'hyparquet-writer';
import writeWorkbook from 'write-excel-file/node';

const DAY = new Date('2025-03-31');
export const parquet = Buffer.from(
  parquetWriteBuffer({
    rowGroupSize: 2,
    columnData: [
      { name: 'label', data: ['Zoë', '0012', null], type: 'STRING' },
      { name: 'id', data: [9007199254740993001n, 7n, 7n], type: 'INT64' },
      { name: 'y', data: [0.1, null, -2], type: 'DOUBLE' },
      { name: 'day', data: [DAY, DAY, DAY], type: 'TIMESTAMP' },
    ],
  }),
);
export const sheet = [
  ['label', 'id', 'y', 'day'],
  ['Zoë', '9007199254740993001', 0.1, DAY],
  ['0012', 7, null, DAY],
  [null, 7, -2, DAY],
];
export const workbookOf = (sheets) =>
  writeWorkbook(
    Object.entries(sheets).map(([name, data]) => ({ sheet: name, data, dateFormat: 'dd/mm/yyyy' })),
  ).toBuffer();
export const workbook = await workbookOf({ Data: sheet });
