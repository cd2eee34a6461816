// Node's fetch gives up after 300 s without an answer, and a large upload can take longer than that to read.

interface Dispatcher {
  dispatch(options: object, handler: object): boolean;
}

/** Options for `fetch` that lift that limit. The request still goes through Node's own dispatcher, and any proxy. */
export function withoutAnswerLimit(): { dispatcher?: Dispatcher } {
  const scope = globalThis as { process?: { versions?: { undici?: string } } } & Record<symbol, Dispatcher>;
  const version = scope.process?.versions?.undici;
  if (version === undefined) return {};
  const key = Symbol.for(`undici.globalDispatcher.${parseInt(version) < 8 ? 1 : 2}`);
  const own = scope[key];
  if (!own) return {};
  const dispatch: Dispatcher['dispatch'] = (options, handler) =>
    own.dispatch({ ...options, headersTimeout: 0 }, handler);
  return { dispatcher: Object.assign(Object.create(own) as Dispatcher, { dispatch }) };
}
