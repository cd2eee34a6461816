// What is used of the libraries that have no types of their own.

declare module 'lz4js' {
  /** Returns how many bytes it wrote. */
  const lz4: { decompressFrame: (input: Uint8Array, output: Uint8Array) => number };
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
