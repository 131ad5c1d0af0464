// Compiles the native kernels if there is a C compiler. Without one it says so and succeeds, and WebAssembly runs.
import { spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join } from 'node:path';
import { fileURLToPath } from 'node:url';

const source = fileURLToPath(new URL('../lib/kernels/native', import.meta.url));
const target = fileURLToPath(new URL('../dist/lib/kernels/native', import.meta.url));

/** The flags of each instruction set. Only these files get them, so the addon loads on any processor. */
const SETS = {
  x64: { avx512: ['-DLANES=16', '-mavx512f', '-mfma'], avx2: ['-DLANES=8', '-mavx2', '-mfma'] },
  arm64: { neon: ['-DLANES=4'] },
};

/** @param {string[]} args */
function compile(...args) {
  const [compiler, ...words] = (process.env.CC || 'cc').split(' ');
  const flags = ['-O2', '-fPIC', '-ffp-contract=fast', '-fno-math-errno', '-fvisibility=hidden'];
  const { error, status, stderr } = spawnSync(compiler, [...words, ...flags, ...args], { encoding: 'utf8' });
  if (error) throw new Error(`there is no C compiler (${compiler})`);
  if (status !== 0) throw new Error(`${compiler} failed\n${stderr}`);
}

/** @param {string} scratch */
function build(scratch) {
  const { arch, platform } = process;
  if ((arch !== 'x64' && arch !== 'arm64') || platform === 'win32') {
    throw new Error(`there are none for ${platform} on ${arch}`);
  }
  const objects = Object.entries(SETS[arch]).map(([name, flags]) => {
    const object = join(scratch, `${name}.o`);
    compile(...flags, `-DTABLE=kernels_${name}`, '-c', join(source, 'kernels.c'), '-o', object);
    return object;
  });
  const headers = join(dirname(createRequire(import.meta.url).resolve('node-api-headers')), 'include');
  const link = platform === 'darwin' ? ['-bundle', '-undefined', 'dynamic_lookup'] : ['-shared'];
  const name = `kernels-${platform}-${arch}.node`;
  compile(...link, '-I', headers, join(source, 'addon.c'), ...objects, '-o', join(scratch, name));
  renameSync(join(scratch, name), join(target, name));
}

let scratch;
try {
  mkdirSync(target, { recursive: true });
  scratch = mkdtempSync(join(target, 'objects-'));
  build(scratch);
} catch (error) {
  const cause = error instanceof Error ? error.message : error;
  console.error(`gmsfem will use its WebAssembly kernels. The native ones were not built: ${cause}`);
} finally {
  if (scratch) rmSync(scratch, { recursive: true, force: true });
}
