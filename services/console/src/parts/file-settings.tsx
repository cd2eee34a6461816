// The options of an upload, for a file that was misread or refused.
import type { Crosshatch } from '@crosshatch/client';
import type { JSX } from 'preact';

export type FileChoices = Parameters<Crosshatch['upload']>[1];

/** Each is labelled by the name that messages give it. */
const FIELDS = [
  ['columns', 'user,item,rating'],
  ['delimiter', 'a character, ::, tab or space'],
  ['decimal', 'point or comma'],
  ['missing', 'NA,-,None'],
  ['skip', 'lines above the header'],
  ['encoding', 'windows-1252'],
  ['sheet', 'in a workbook'],
  ['table', 'in a zip or in JSON'],
] as const;

export function FileSettings({
  isBusy,
  onSubmit,
}: {
  isBusy: boolean;
  onSubmit: (options: FileChoices) => void;
}): JSX.Element {
  const submit = (event: JSX.TargetedSubmitEvent<HTMLFormElement>): void => {
    event.preventDefault();
    const form = new FormData(event.currentTarget);
    const given = FIELDS.flatMap(([name]) => {
      const text = form.get(name) as string;
      return text === '' ? [] : [[name, name === 'missing' ? text.split(',') : text]];
    });
    // The service checks them, and says what is wrong.
    onSubmit(Object.fromEntries(given) as FileChoices);
  };
  return (
    <details>
      <summary>Options for reading the file</summary>
      <form onSubmit={submit}>
        <div class="grid">
          {FIELDS.map(([name, example]) => (
            <label>
              {name}
              <input name={name} placeholder={example} spellcheck={false} />
            </label>
          ))}
        </div>
        <p>
          <button disabled={isBusy}>Read it again</button>
        </p>
      </form>
    </details>
  );
}
