// The blobs of a fit. Numbers are little-endian, and T and C are the indices of a term and of one of its coefficients.
//
//   parameters       f64, by parameter, chain and draw
//   encoding         JSON: how columns of data become coefficients
//   attributes       JSON: the columns that levels determine, with the length of each array of values in its place
//   attribute-values f64: those arrays, in the order of the JSON. Both only with `hasAttributes`
//   T/labels         a JSON array
//   T/counts         f64, by level
//   T/rows           the level of each row, as the narrowest of u8, u16 and u32; only with two terms or more
//   T/C/summaries    f64, by column (in the order of COLUMNS) and level
//   T/C/draws        f32, by level, chain and kept draw, in the coefficient's `unit`
//   latent/draws     f32, by row (see the core's LatentEncoding), chain, kept draw and dimension
//   latent/ends      f32, the last of those draws in each chain. Both only with `hasLatent`
import type { FitResult } from '@crosshatch/contract';
import type { Blobs, Pieces } from '../blobs.js';

const COLUMNS = ['mean', 'sd', 'q5', 'q95', 'essBulk', 'rhat'] as const;
export type EffectColumns = Record<(typeof COLUMNS)[number], Float64Array>;

export interface FitLayout {
  chains: number;
  draws: number;
  /** The levels keep the draws 0, stride, 2 · stride, … of each chain, or those that `indices` lists. */
  keptDraws: { stride: number; perChain: number; indices?: number[] };
  coefficients: { name: string; unit: number }[][];
  hasAttributes?: boolean;
  hasLatent?: boolean;
}

export type NamedBlobs = [name: string, ...pieces: Pieces][];

interface EffectArrays {
  effects: readonly (readonly { summaries: EffectColumns }[])[];
  latent: { draws: Float32Array; ends: Float32Array } | null;
}

/** All of a fit's draws, from which the core makes its joint draws. */
interface DrawSource<Labels> extends Pick<FitLayout, 'chains' | 'keptDraws'> {
  model: FitResult['model'];
  parameters: { name: string; draws: Float64Array }[];
  factors: {
    labels: Labels;
    coefficients: { unit: number; draws: Float32Array; isSpare: boolean; mean: Float64Array }[];
  }[];
  latentVectors: Float32Array | undefined;
}

function encodeJson(value: unknown): Uint8Array {
  return new TextEncoder().encode(JSON.stringify(value));
}

function codeArray(levels: number): Uint8ArrayConstructor | Uint16ArrayConstructor | Uint32ArrayConstructor {
  return levels <= 2 ** 8 ? Uint8Array : levels <= 2 ** 16 ? Uint16Array : Uint32Array;
}

/** Where the codes are shared, so is the result. */
function narrowed(codes: Int32Array, levels: number): ArrayBufferView {
  const Codes = codeArray(levels);
  if (Codes === Uint32Array) return codes;
  const Memory = codes.buffer instanceof SharedArrayBuffer ? SharedArrayBuffer : ArrayBuffer;
  const narrow = new Codes(new Memory(codes.length * Codes.BYTES_PER_ELEMENT) as ArrayBuffer);
  narrow.set(codes);
  return narrow;
}

function encodeAttributes(attributes: unknown): NamedBlobs {
  const arrays: Float64Array[] = [];
  const json = JSON.stringify(attributes, (key, value: unknown) => {
    if (key !== 'values') return value;
    arrays.push(value as Float64Array);
    return (value as Float64Array).length;
  });
  return [
    ['attributes', new TextEncoder().encode(json)],
    ['attribute-values', ...arrays],
  ];
}

export interface StoredAttributes {
  json: Uint8Array;
  values: Float64Array;
}

export function decodeAttributes<Attributes>({ json, values }: StoredAttributes): Attributes {
  let end = 0;
  return JSON.parse(new TextDecoder().decode(json), (key, value: unknown) =>
    key === 'values' ? values.subarray(end, (end += value as number)) : value,
  ) as Attributes;
}

export function encodeLevels(
  terms: readonly { labels: readonly string[]; counts: Float64Array; codes: Int32Array }[],
  attributes: unknown,
): NamedBlobs {
  const levels = terms.flatMap(({ labels, counts, codes }, term): NamedBlobs => [
    [`${term}/labels`, encodeJson(labels)],
    [`${term}/counts`, counts],
    [`${term}/rows`, narrowed(terms.length > 1 ? codes : new Int32Array(0), labels.length)],
  ]);
  return [...levels, ...encodeAttributes(attributes)];
}

export function decodeLabels(bytes: Uint8Array): string[] {
  return JSON.parse(new TextDecoder().decode(bytes)) as string[];
}

export function encodeParameters(posterior: {
  encoding: unknown;
  parameterDraws: readonly Float64Array[];
}): NamedBlobs {
  return [
    ['encoding', encodeJson(posterior.encoding)],
    ['parameters', ...posterior.parameterDraws],
  ];
}

/** `until` resolves once the first so many of an effect's draws are in place. */
export function encodeDraws<Effects extends { draws: Float32Array }>(
  effects: readonly (readonly Effects[])[],
  until: (effects: Effects, draws: number) => Promise<unknown>,
): NamedBlobs {
  return effects.flatMap((coefficients, term) =>
    coefficients.map((own, coefficient): NamedBlobs[number] => {
      const { buffer, byteOffset, byteLength } = own.draws;
      return [
        `${term}/${coefficient}/draws`,
        { buffer, byteOffset, byteLength, until: (bytes: number) => until(own, bytes / 4) },
      ];
    }),
  );
}

export function encodeSummaries({ effects, latent }: EffectArrays): NamedBlobs {
  const effectBlobs = effects.flatMap((coefficients, term) =>
    coefficients.map(({ summaries }, coefficient): NamedBlobs[number] => [
      `${term}/${coefficient}/summaries`,
      ...COLUMNS.map((column) => summaries[column]),
    ]),
  );
  const vectors: NamedBlobs = latent
    ? [
        ['latent/draws', latent.draws],
        ['latent/ends', latent.ends],
      ]
    : [];
  return [...effectBlobs, ...vectors];
}

export class StoredFit {
  constructor(
    private readonly blobs: Blobs,
    readonly group: string,
    readonly layout: FitLayout,
  ) {}

  async source<Labels>(result: FitResult, labelsOf: (term: number) => Promise<Labels>): Promise<DrawSource<Labels>> {
    const { chains, keptDraws, coefficients } = this.layout;
    const factors = result.terms.map(async (_, term) => ({
      labels: await labelsOf(term),
      coefficients: await Promise.all(
        (coefficients[term] ?? []).map(async ({ unit }, coefficient) => ({
          unit,
          draws: new Float32Array((await this.blobs.readShared(this.group, `${term}/${coefficient}/draws`)).buffer),
          isSpare: true,
          mean: (await this.summaries(term, coefficient)).mean,
        })),
      ),
    }));
    const parameters = result.parameters.map(async ({ name }, index) => ({
      name,
      draws: await this.parameterDraws(index),
    }));
    const loaded = await Promise.all([Promise.all(parameters), Promise.all(factors), this.latent('draws')]);
    return {
      model: result.model,
      chains,
      keptDraws,
      parameters: loaded[0],
      factors: loaded[1],
      latentVectors: loaded[2],
    };
  }

  async latent(part: 'draws' | 'ends'): Promise<Float32Array | undefined> {
    if (!this.layout.hasLatent) return undefined;
    return new Float32Array((await this.blobs.read(this.group, `latent/${part}`)).buffer);
  }

  /** By chain and draw. */
  async parameterDraws(parameter: number): Promise<Float64Array> {
    const bytes = 8 * this.layout.chains * this.layout.draws;
    return new Float64Array(
      (await this.blobs.read(this.group, 'parameters', parameter * bytes, (parameter + 1) * bytes)).buffer,
    );
  }

  async encoding<Encoding>(): Promise<Encoding> {
    return JSON.parse(new TextDecoder().decode(await this.blobs.read(this.group, 'encoding'))) as Encoding;
  }

  /** Null for a fit that was stored without them. */
  async attributes(): Promise<StoredAttributes | null> {
    if (!this.layout.hasAttributes) return null;
    const values = new Float64Array((await this.blobs.read(this.group, 'attribute-values')).buffer);
    return { json: await this.blobs.read(this.group, 'attributes'), values };
  }

  /** As JSON text, which may be too long to parse on an event loop. */
  labels(term: number): Promise<Uint8Array> {
    return this.blobs.read(this.group, `${term}/labels`);
  }

  async rowLevels(term: number, levels: number): Promise<Uint8Array | Uint16Array | Uint32Array> {
    return new (codeArray(levels))((await this.blobs.read(this.group, `${term}/rows`)).buffer);
  }

  async counts(term: number): Promise<Float64Array> {
    return new Float64Array((await this.blobs.read(this.group, `${term}/counts`)).buffer);
  }

  async summaries(term: number, coefficient: number): Promise<EffectColumns> {
    const values = new Float64Array((await this.blobs.read(this.group, `${term}/${coefficient}/summaries`)).buffer);
    const levels = values.length / COLUMNS.length;
    return Object.fromEntries(
      COLUMNS.map((column, index) => [column, values.subarray(index * levels, (index + 1) * levels)]),
    ) as EffectColumns;
  }

  /** The kept draws of `count` levels from `first`, by level, chain and draw. */
  async levelDraws(term: number, coefficient: number, first: number, count: number): Promise<Float32Array> {
    const bytes = 4 * this.layout.chains * this.layout.keptDraws.perChain;
    return new Float32Array(
      (await this.blobs.read(this.group, `${term}/${coefficient}/draws`, first * bytes, (first + count) * bytes))
        .buffer,
    );
  }
}
