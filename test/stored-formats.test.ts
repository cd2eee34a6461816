import { readdirSync, readFileSync } from 'node:fs';
import { gunzipSync } from 'node:zlib';
import { expect, onTestFinished, test } from 'vitest';
import { WAIT } from '../tools/harness/http.js';
import { restoreStore } from '../tools/harness/raw-store.js';
import { createStore, startProcess } from '../tools/harness/service.js';
import { inEachMode } from './support/modes.js';

const FIXTURES = new URL('fixtures/', import.meta.url);

inEachMode((mode) => {
  test.each(readdirSync(FIXTURES).filter((name) => name.includes(mode)))(
    '%s opens whole, gives the answers that it gave, and can be refitted',
    async (name) => {
      const { answers, entries } = JSON.parse(gunzipSync(readFileSync(new URL(name, FIXTURES))));
      const { redis, environment } = await createStore(mode);
      await restoreStore(environment, entries);
      const { http, stop } = await startProcess('serve', environment);
      onTestFinished(() => Promise.all([stop('SIGKILL'), redis?.stop()]));

      for (const { request, body } of answers)
        expect({ body: (await http.send(...request)).body }).toMatchObject({ body });
      expect((await http.post('/v1/models/kept/refits', undefined, WAIT)).body.result.rowsUsed).toBe(80);
    },
  );
});
