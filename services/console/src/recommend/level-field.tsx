import type { JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import { client, useLoad } from '../api.js';

const SUGGESTIONS = 20;

/** Takes any label, and suggests those of the factor that contain what has been typed. */
export function LevelField(props: { id: string; factor: string; label: string; name: string }): JSX.Element {
  const { id, factor, label, name } = props;
  const [typed, setTyped] = useState('');
  const list = useId();
  const { value } = useLoad(
    (signal) =>
      client()
        .useFit(id)
        .effects(factor, { search: typed.trim() || undefined, limit: SUGGESTIONS }, { signal }),
    [factor, typed],
  );
  return (
    <>
      <label>
        {label}
        <input
          name={name}
          list={list}
          required
          autocomplete="off"
          onInput={(event) => setTyped(event.currentTarget.value)}
        />
      </label>
      <datalist id={list}>
        {[...new Set(value?.items.map(({ level }) => level))].map((level) => (
          <option value={level} />
        ))}
      </datalist>
    </>
  );
}
