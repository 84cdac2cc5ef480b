// Bundles a federate with the SDK and turns it into a component. `wasmrti build` runs this file.
//
// usage: node build.js TOOLS WIT ENTRY OUTPUT
//
// TOOLS is the folder in which package.json of this folder is installed. Prints the files that went in, one a line.

import { cpSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, relative, resolve, sep } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const [tools, wit, entry, output] = process.argv.slice(2).map((path) => resolve(path));
const here = dirname(fileURLToPath(import.meta.url));
const sdk = dirname(here);
const packages = join(tools, 'node_modules');
const scratch = `${output}.parts`;

async function bundle() {
  const esbuild = createRequire(join(tools, 'package.json'))('esbuild');
  const { metafile } = await esbuild.build({
    absWorkingDir: dirname(entry),
    entryPoints: [join(here, 'launcher.ts')],
    outfile: join(scratch, 'whole.mjs'),
    alias: {
      'wasmrti-program': entry,
      wasmrti: join(sdk, 'src/index.ts'),
      'wasmrti/encoding': join(sdk, 'src/encoding/index.ts'),
      '@jridgewell/trace-mapping': join(packages, '@jridgewell/trace-mapping/dist/trace-mapping.mjs'),
    },
    external: ['wasmrti:*', 'wasi:*'],
    bundle: true,
    format: 'esm',
    platform: 'browser',
    target: 'es2023',
    sourcemap: 'linked',
    sourcesContent: false,
    metafile: true,
    logLevel: 'warning',
  });
  // The launcher needs async functions turned into promises. That takes a pass of its own, after bundling has put each
  // top-level `await` inside a function.
  await esbuild.build({
    entryPoints: [join(scratch, 'whole.mjs')],
    outfile: join(scratch, 'bundle.js'),
    supported: { 'async-await': false },
    sourcemap: 'external',
    sourcesContent: false,
    logLevel: 'error',
  });
  return Object.keys(metafile.inputs).map((input) => resolve(dirname(entry), input));
}

/** Tracebacks name a file from the program's folder, or as the SDK's. */
function appendSourceMap() {
  const map = JSON.parse(readFileSync(join(scratch, 'bundle.js.map'), 'utf8'));
  map.sources = map.sources.map((/** @type {string} */ source) => {
    const path = resolve(scratch, decodeURI(source));
    const ours = ['src', 'componentize'].some((folder) => path.startsWith(join(sdk, folder, sep)));
    return (ours ? join('wasmrti', relative(sdk, path)) : relative(dirname(entry), path)).replaceAll(sep, '/');
  });
  const text = JSON.stringify(JSON.stringify(map));
  writeFileSync(join(scratch, 'bundle.js'), `\nglobalThis.wasmrtiSourceMap = ${text};\n`, { flag: 'a' });
}

/**
 * ComponentizeJS never frees what it allocates for a call's arguments, so a federate would keep every byte that it sends.
 * @param {string} bindings
 */
function freeArguments(bindings) {
  const freeing = bindings
    .replace(/= \$realloc\(/g, '= $lend(')
    .replaceAll(', $realloc, $memory)', ', $lend, $memory)')
    .replace(/^ *(ret = )?\$import_[\w$]+\(.*$/gm, '$&; $$reclaim();');
  if (!freeing.includes('$lend(') || !freeing.includes('$reclaim()')) throw new Error('the bindings have changed');
  return `var $lent = [];
    function $lend(pointer, old, alignment, size) {
      if (size === 0) return alignment;
      $lent.push((pointer = $realloc(pointer, old, alignment, size)));
      return pointer;
    }
    function $reclaim() {
      while ($lent.length) $dealloc($lent.pop());
    }
    ${freeing}`;
}

async function componentize() {
  const witPath = join(scratch, 'wit');
  cpSync(wit, join(witPath, 'deps/hla'), { recursive: true, dereference: true });
  cpSync(join(here, 'program.wit'), join(witPath, 'program.wit'));
  const folder = pathToFileURL(join(packages, '@bytecodealliance/componentize-js/'));
  const tool = await import(new URL('src/componentize.js', folder).href);
  const { splicer } = await import(new URL('lib/spidermonkey-embedding-splicer.js', folder).href);
  const splice = splicer.spliceBindings;
  splicer.spliceBindings = (/** @type {unknown[]} */ ...given) => {
    const spliced = splice(...given);
    return { ...spliced, jsBindings: freeArguments(spliced.jsBindings) };
  };
  process.chdir(scratch);
  const { component } = await tool.componentize({
    sourcePath: join(scratch, 'bundle.js'),
    sourceName: 'bundle.js',
    witPath,
    worldName: 'program',
    disableFeatures: ['http', 'fetch-event'],
  });
  writeFileSync(output, component);
}

mkdirSync(scratch, { recursive: true });
try {
  const inputs = await bundle();
  appendSourceMap();
  await componentize();
  console.log(inputs.join('\n'));
} catch (error) {
  // esbuild has printed its own errors.
  if (error instanceof Error && !('errors' in error)) console.error(error.message);
  process.exitCode = 1;
} finally {
  process.chdir(dirname(output));
  rmSync(scratch, { recursive: true });
}
