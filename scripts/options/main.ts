// `npm run options`: run it after changing a declaration in steps/lib/options/.
import { fileURLToPath } from 'node:url';
import { writeFileAtomic } from '../../steps/lib/files/atomic.ts';
import { renderOptionFiles } from './render.ts';

for (const [path, text] of Object.entries(await renderOptionFiles())) {
  writeFileAtomic(fileURLToPath(new URL(`../../${path}`, import.meta.url)), text);
}
