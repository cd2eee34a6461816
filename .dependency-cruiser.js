// Imports run one way, types included. Each list gives its layers from the bottom up.
const WORKSPACES = [
  ['packages/sampler-core', 'packages/threads', 'packages/webhooks'],
  ['packages/contract', 'packages/tables'],
  ['packages/storage', 'packages/client'],
  ['services/console', 'services/worker'],
  ['services/api'],
  ['services/cli'],
];

const CORE = [
  ['messages', 'spelling'],
  ['math'],
  ['columns'],
  ['kernels'],
  ['random'],
  ['formula', 'priors'],
  ['families'],
  ['model'],
  ['samplers', 'diagnostics'],
  ['run'],
  ['summary'],
  ['queries', 'mixing'],
  ['fit'],
  ['entries', 'index.ts'],
];

/** A folder may import from itself and from the layers below it. One that is in no layer may not be imported. */
function layered(name, root, layers) {
  const within = (folders) => `^${root}(${folders.join('|')})(/|$)`;
  const rules = layers.flatMap((layer, index) =>
    layer.map((folder) => ({
      name,
      severity: 'error',
      from: { path: within([folder]) },
      to: { path: `^${root || '(packages|services)/'}`, pathNot: within([folder, ...layers.slice(0, index).flat()]) },
    })),
  );
  const unplaced = { path: `^${root}`, pathNot: within(layers.flat()) };
  return [...rules, { name: `${name}-has-no-layer`, severity: 'error', from: unplaced, to: {} }];
}

export default {
  forbidden: [
    { name: 'circle', severity: 'error', from: {}, to: { circular: true } },
    { name: 'unresolved', severity: 'error', from: {}, to: { couldNotResolve: true } },
    ...layered('workspace', '', WORKSPACES),
    ...layered('core', 'packages/sampler-core/src/', CORE),
  ],
  options: {
    tsPreCompilationDeps: true,
    doNotFollow: { path: '(^|/)(node_modules|dist)/' },
    enhancedResolveOptions: { exportsFields: ['exports'], conditionNames: ['import', 'node', 'default', 'types'] },
  },
};
