// Python writes NaN and Infinity into JSON, which has no such words.

/** Strings of the same length, so that messages count bytes rightly. An empty one is a missing value. */
const STAND_INS: Record<string, string> = { NaN: '"" ', Infinity: '"Inf"   ', '-Infinity': '"-Inf"   ' };
const [QUOTE, BACKSLASH, CAPITAL_I, CAPITAL_N] = [0x22, 0x5c, 0x49, 0x4e];

export async function* withoutPythonWords(text: AsyncIterable<string>): AsyncGenerator<string> {
  let [isInString, isEscaped] = [false, false];
  function rewrite(piece: string): string {
    let [done, copied] = ['', 0];
    for (let at = 0; at < piece.length; at++) {
      const character = piece.charCodeAt(at);
      if (isEscaped) isEscaped = false;
      else if (character === QUOTE) isInString = !isInString;
      else if (isInString) isEscaped = character === BACKSLASH;
      else if (character === CAPITAL_I || character === CAPITAL_N) {
        const start = piece[at - 1] === '-' ? at - 1 : at;
        const word = Object.keys(STAND_INS).find((known) => piece.startsWith(known, start));
        if (!word) continue;
        done += piece.slice(copied, start) + STAND_INS[word];
        copied = start + word.length;
        at = copied - 1;
      }
    }
    return done + piece.slice(copied);
  }

  let carried = '';
  for await (const next of text) {
    const piece = carried + next;
    // What may be the start of one of the words waits for the next piece.
    carried = /(?:-?I[finty]{0,7}|Na?N?|-)$/.exec(piece.slice(-9))?.[0] ?? '';
    yield rewrite(piece.slice(0, piece.length - carried.length));
  }
  yield rewrite(carried);
}
