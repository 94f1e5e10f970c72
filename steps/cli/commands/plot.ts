import { badFile } from '../../lib/errors.ts';
import { writeFileAtomic } from '../../lib/files/atomic.ts';
import { log } from '../../lib/log.ts';
import { defineProgram } from '../../lib/options/program.ts';
import { drawRead, REGIONS } from '../../tools/view/picture.ts';
import { signalOption } from '../../tools/view/signal.ts';

export const program = defineProgram({
  name: 'foxtail plot',
  summary: "Draw one read's signal as SVG, with its adapter, tail, body and calls",
  options: {
    readId: { type: 'string', positional: true, required: true, description: "The read's id" },
    results: { type: 'path', default: 'results', description: "A run's --outdir" },
    sample: { type: 'string', description: 'Look in this sample alone' },
    ...signalOption,
    region: {
      type: 'string',
      choices: REGIONS,
      default: 'both',
      description: 'The whole read, its tail, or one over the other',
    },
    window: {
      type: 'integer',
      minimum: 1,
      description: "Draw only this one of the read's windows, counted from 1",
    },
    width: {
      type: 'integer',
      default: 1000,
      minimum: 600,
      maximum: 20_000,
      description: 'Width of the plot, in pixels',
    },
    output: {
      type: 'path',
      alias: 'o',
      description: 'The .svg file to write, or - for standard output; READ_ID.svg by default',
    },
  },
  run: async (options) => {
    const { output = `${encodeURIComponent(options.readId.trim())}.svg` } = options;
    // This also keeps a slip from overwriting a table or a signal file.
    if (output !== '-' && !/\.svg$/i.test(output)) {
      throw badFile(output, 'the picture is SVG', 'End its name in .svg.');
    }
    const picture = await drawRead(options);
    if (output === '-') return void process.stdout.write(picture);
    writeFileAtomic(output, picture);
    log.info(`Wrote ${output}`);
  },
});
