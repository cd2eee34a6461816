// The console's one way to the service, which is the public client.
import { Crosshatch, CrosshatchError } from '@crosshatch/client';
import { useEffect, useState } from 'preact/hooks';

const KEY_NAME = 'crosshatch-api-key';

export const SERVICE_URL = new URL('.', location.href).href.replace(/\/$/, '');

export function apiKey(): string | undefined {
  return sessionStorage.getItem(KEY_NAME) ?? undefined;
}

export function saveApiKey(key: string): void {
  sessionStorage.setItem(KEY_NAME, key);
}

export function client(): Crosshatch {
  return new Crosshatch(SERVICE_URL, { apiKey: apiKey(), retries: 2 });
}

export function needsKey(error: unknown): boolean {
  return error instanceof CrosshatchError && (error.status === 401 || error.code === 'read_only_key');
}

export interface Loading<Value> {
  /** The last value stays while the next is loaded. */
  value?: Value;
  error?: unknown;
  reload: () => void;
}

/** Loads again whenever one of `inputs` changes. */
export function useLoad<Value>(
  load: (signal: AbortSignal) => Promise<Value>,
  inputs: readonly unknown[],
): Loading<Value> {
  const [state, setState] = useState<{ value?: Value; error?: unknown }>({});
  const [round, setRound] = useState(0);
  useEffect(() => {
    const controller = new AbortController();
    const settle = (outcome: typeof state): void => void (controller.signal.aborted || setState(outcome));
    load(controller.signal).then(
      (value) => settle({ value }),
      (error: unknown) => settle({ error }),
    );
    return () => controller.abort();
  }, [...inputs, round]);
  return { ...state, reload: () => setRound((count) => count + 1) };
}

export interface Action {
  isBusy: boolean;
  error?: unknown;
  run: (work: () => Promise<unknown>) => void;
  /** Runs the last work again. */
  retry: () => void;
}

/** The state of something that the user starts. */
export function useAction(): Action {
  const [state, setState] = useState<{ isBusy: boolean; error?: unknown; work?: () => Promise<unknown> }>({
    isBusy: false,
  });
  const run = (work: () => Promise<unknown>): void => {
    setState({ isBusy: true });
    work().then(
      () => setState({ isBusy: false }),
      (error: unknown) => setState({ isBusy: false, error, work }),
    );
  };
  return { ...state, run, retry: () => state.work && run(state.work) };
}
