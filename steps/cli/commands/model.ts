import { existsSync, realpathSync } from 'node:fs';
import { join } from 'node:path';
import { badFile, InputError } from '../../lib/errors.ts';
import { writeFileAtomic } from '../../lib/files/atomic.ts';
import { cacheFolder, readCached } from '../../lib/files/download.ts';
import { log } from '../../lib/log.ts';
import { defineCommands, defineProgram } from '../../lib/options/program.ts';
import { LIBRARIES } from '../../lib/exchange/sheet.ts';
import { toOnnx } from '../../model/prepare.ts';
import { isHdf5 } from '../../model/published.ts';
import { findSources, readModelFile } from '../../model/sources.ts';

const IMPORT_SUMMARY = 'Convert a Keras .h5 network to ONNX';
const FETCH_SUMMARY = "Download and convert ninetails' published model";

const importModel = defineProgram({
  name: 'foxtail model import',
  summary: IMPORT_SUMMARY,
  options: {
    file: { type: 'path', positional: true, required: true, description: 'Keras .h5 file' },
    output: { type: 'path', alias: 'o', required: true, description: 'The .onnx file to write' },
    route: {
      type: 'string',
      choices: ['detector', 'sliding'],
      default: 'detector',
      description: 'detector for --model, sliding for --cdna-models',
    },
  },
  run: async ({ file, output, route }) => {
    const source = readModelFile(file);
    if (!isHdf5(source.bytes)) {
      throw badFile(file, 'this is not an HDF5 file', 'Give a Keras .h5 file.');
    }
    if (existsSync(output) && realpathSync(output) === realpathSync(file)) {
      throw badFile(output, 'the output would replace the input', 'Choose another --output.');
    }
    writeFileAtomic(output, await toOnnx(source, route));
    log.info(`Wrote ${output}`);
  },
});

const fetchModels = defineProgram({
  name: 'foxtail model fetch',
  summary: FETCH_SUMMARY,
  options: {
    library: { type: 'string', choices: LIBRARIES, default: 'drs', description: 'Library type' },
    outdir: { type: 'path', description: 'Also put the .h5 files here, to carry them elsewhere' },
  },
  run: async ({ library, outdir }) => {
    const { route, sources } = await findSources({ library, model: 'ninetails' });
    for (const source of sources) {
      await toOnnx(source, route);
      if (outdir) writeFileAtomic(join(outdir, source.path), source.bytes);
      else if (!readCached(source.path)) {
        throw new InputError('The model was not kept. Set FOXTAIL_CACHE, or give --outdir.');
      }
      process.stdout.write(`${join(outdir ?? cacheFolder(), source.path)}\n`);
    }
  },
});

export const program = defineCommands('foxtail model', 'Fetch or convert a model ahead of time', {
  import: { summary: IMPORT_SUMMARY, load: () => importModel },
  fetch: { summary: FETCH_SUMMARY, load: () => fetchModels },
});
