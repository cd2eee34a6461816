/** Of the blob that holds one segment of a part's column. */
export function segmentName(column: number, segment: number): string {
  return `${column}-${segment}`;
}
