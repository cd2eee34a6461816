// Compiles assembly/ to WebAssembly and embeds it in a module, so that the library loads it without reading a file.
// With KERNEL_NAMES=1 the functions keep their names, for a profiler.
import { writeFileSync } from 'node:fs';
import asc from 'assemblyscript/asc';

/** @type {Uint8Array | string | undefined} */
let binary;
const { error, stderr } = await asc.main(
  [
    'assembly/index.ts',
    ...[
      '--outFile',
      'kernels.wasm',
      '--optimizeLevel',
      '3',
      '--shrinkLevel',
      '0',
      '--noAssert',
      ...(process.env.KERNEL_NAMES ? ['--debug'] : []),
    ],
    ...['--memoryBase', '64'],
    ...['--runtime', 'stub', '--enable', 'simd,threads', '--use', 'abort=', '--disableWarning', '112'],
    ...['--importMemory', '--noExportMemory', '--sharedMemory', '--initialMemory', '1', '--maximumMemory', '65536'],
  ],
  { writeFile: (_name, contents) => void (binary = contents) },
);
if (error || !binary) throw new Error(`The kernels did not compile:\n${stderr.toString()}`);

const base64 = Buffer.from(binary).toString('base64');
writeFileSync('src/kernels/binary.generated.ts', `export const KERNELS_BASE64: string = '${base64}';\n`);
