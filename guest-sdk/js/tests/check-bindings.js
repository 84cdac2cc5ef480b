// For host/project/tests/script_bindings.rs: decodes each `PARAMETER HEX` with ./fom.ts, and encodes it again. The
// argument is the folder in which esbuild is installed.

import { readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { resolve } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const keeper = 'class { constructor(name, members) { this.members = members; } }';
writeFileSync('classes.js', `export const ObjectClass = ${keeper}, InteractionClass = ObjectClass;`);
createRequire(resolve(process.argv[2], 'package.json'))('esbuild').buildSync({
  entryPoints: ['fom.ts'],
  outfile: 'fom.mjs',
  bundle: true,
  format: 'esm',
  alias: {
    wasmrti: './classes.js',
    'wasmrti/encoding': fileURLToPath(new URL('../src/encoding/index.ts', import.meta.url)),
  },
});

function numbers(value) {
  if (typeof value === 'object') return Object.values(value).flatMap(numbers);
  return ['number', 'bigint'].includes(typeof value) ? [value] : [];
}

const { Everything } = await import(pathToFileURL('fom.mjs').href);
const codecs = new Map(Object.values(Everything.members));
for (const line of readFileSync(0, 'utf8').split('\n').slice(0, -1)) {
  const [name, digits] = line.split(' ');
  const value = codecs.get(name).decode(Uint8Array.from(Buffer.from(digits, 'hex')));
  console.log([Buffer.from(codecs.get(name).encode(value)).toString('hex'), ...numbers(value)].join(' '));
}
