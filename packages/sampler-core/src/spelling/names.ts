// When two spellings name the same column.

function loosely(name: string): string {
  return name
    .normalize()
    .toLowerCase()
    .replace(/[\s_.-]+/g, '');
}

/** The column of that name, or else the only one that differs from it just in case and spacing. */
export function matchColumn(name: string, columnNames: readonly string[]): string | undefined {
  const exact = [name, name.normalize()].find((spelling) => columnNames.includes(spelling));
  const similar =
    exact === undefined ? columnNames.filter((candidate) => loosely(candidate) === loosely(name)) : [exact];
  return similar.length === 1 ? similar[0] : undefined;
}
