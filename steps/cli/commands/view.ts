import { log } from '../../lib/log.ts';
import { portOption } from '../../lib/options/port.ts';
import { urlOf } from '../../lib/serve/loopback.ts';
import { defineProgram } from '../../lib/options/program.ts';
import { counted } from '../../lib/wording.ts';
import { serveResults } from '../../tools/view/server.ts';
import { signalOption } from '../../tools/view/signal.ts';

export const program = defineProgram({
  name: 'foxtail view',
  summary: "Serve a run's report, with a browser for every read, to this machine",
  options: {
    results: { type: 'path', positional: true, required: true, description: "A run's --outdir" },
    ...signalOption,
    ...portOption,
  },
  run: async (options) => {
    const { server, index } = await serveResults(options);
    process.stdout.write(`${urlOf(server)}\n`);
    log.info('Open that address in a browser. Press Ctrl-C to stop.');
    try {
      log.info(`Indexed ${counted((await index).size, 'read')}.`);
    } catch (error) {
      server.close();
      server.closeAllConnections();
      throw error;
    }
  },
});
