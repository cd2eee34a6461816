// What is used of the libraries that have no types of their own.

declare module 'lz4js' {
  /** Writes from `at` on, and returns where it ended. */
  const lz4: {
    decompressBlock: (input: Uint8Array, output: Uint8Array, start: number, length: number, at: number) => number;
  };
  export default lz4;
}

declare module 'saxen' {
  export class Parser {
    on(event: 'openTag', listener: (name: string, attributes: () => Record<string, string>) => void): this;
    on(event: 'closeTag' | 'text' | 'cdata', listener: (text: string) => void): this;
    on(event: 'error', listener: (error: Error) => void): this;
    write(xml: string): this;
    end(): void;
  }
}
