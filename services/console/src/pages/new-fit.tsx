// From a file to a running fit.
import type { Dataset } from '@crosshatch/client';
import type { JSX } from 'preact';
import { useRef, useState } from 'preact/hooks';
import { client, useAction } from '../api.js';
import { FileSettings, type FileChoices } from '../parts/file-settings.js';
import { Failure } from '../parts/states.js';
import { ModelForm } from './model-form.js';

export function NewFit(): JSX.Element {
  const [uploaded, setUploaded] = useState<{ name: string; dataset: Dataset }>();
  const [isOver, setOver] = useState(false);
  const picker = useRef<HTMLInputElement>(null);
  const action = useAction();
  const [chosen, setChosen] = useState<{ file: File; count: number }>();
  const upload = (name: string, read: () => Promise<Blob> | Blob, options?: FileChoices): void =>
    action.run(async () => setUploaded({ name, dataset: await client().upload(await read(), options) }));
  const take = (file?: File): void => {
    if (!file) return;
    setChosen({ file, count: (chosen?.count ?? 0) + 1 });
    upload(file.name, () => file);
  };
  const takeExample = (): void => {
    setChosen(undefined);
    upload('Simulated ratings', () => client().exampleTable());
  };
  const whileDragging = (event: DragEvent): void => {
    event.preventDefault();
    setOver(event.type === 'dragover');
    if (event.type === 'drop') take(event.dataTransfer?.files[0]);
  };

  return (
    <>
      <h1>Where does the variation in your data come from?</h1>
      <p class="muted">
        Bring a table with one row for each observation: an outcome, and the groups that it belongs to.
      </p>
      <section
        class={isOver ? 'drop over' : 'drop'}
        onDragOver={whileDragging}
        onDragLeave={whileDragging}
        onDrop={whileDragging}
      >
        <p role="status">
          {action.isBusy ? 'Reading the file…' : 'Drop a CSV, Excel, Parquet, Arrow, JSON or zip file here'}
        </p>
        <div class="row">
          <button class={uploaded ? '' : 'primary'} disabled={action.isBusy} onClick={() => picker.current?.click()}>
            Choose a file
          </button>
          <button disabled={action.isBusy} onClick={takeExample}>
            Try the example
          </button>
        </div>
        <input ref={picker} type="file" hidden onChange={(event) => take(event.currentTarget.files?.[0])} />
      </section>
      <Failure {...action} />
      {chosen && (
        <FileSettings
          key={chosen.count}
          isBusy={action.isBusy}
          onSubmit={(options) => upload(chosen.file.name, () => chosen.file, options)}
        />
      )}
      {uploaded && <ModelForm key={uploaded.dataset.id} {...uploaded} />}
    </>
  );
}
