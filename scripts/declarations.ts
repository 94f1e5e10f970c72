// Writes the library's type declarations into dist/types/: those of steps/index.ts, and of only
// the files that they refer to. `npm run typecheck` checks the code, so this need not.
import { mkdirSync, rmSync, writeFileSync } from 'node:fs';
import { dirname, join, relative, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import ts from 'typescript';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const ENTRY = resolve('steps/index.ts');
const FOLDER = 'dist/types';

const { config } = ts.readConfigFile('tsconfig.json', ts.sys.readFile) as { config: unknown };
const program = ts.createProgram([ENTRY], {
  ...ts.parseJsonConfigFileContent(config, ts.sys, '.').options,
  noEmit: false,
  noCheck: true,
  incremental: false,
  declaration: true,
  emitDeclarationOnly: true,
});

function declarationsOf(path: string): string {
  let declarations = '';
  program.emit(program.getSourceFile(path), (_name, text) => (declarations = text));
  if (!declarations) throw new Error(`TypeScript gave no declarations for ${path}`);
  return declarations;
}

rmSync(FOLDER, { recursive: true, force: true });
const reached = new Set([ENTRY]);
for (const path of reached) {
  const declarations = declarationsOf(path);
  for (const { fileName } of ts.preProcessFile(declarations).importedFiles) {
    if (!fileName.startsWith('.')) {
      throw new Error(`The types of ${path} need ${fileName}, which users will not have`);
    }
    reached.add(resolve(dirname(path), fileName));
  }
  const target = join(FOLDER, relative('steps', path)).replace(/\.ts$/, '.d.ts');
  mkdirSync(dirname(target), { recursive: true });
  writeFileSync(target, declarations.replace(/(["']\.[^"'\n]+)\.ts(["'])/g, '$1.js$2'));
}
