import type { Library } from '../lib/exchange/sheet.ts';
import { pickOptions } from '../lib/options/declare.ts';
import { orientOptions } from '../lib/options/orient.ts';
import type { RunOptions } from '../lib/options/run.ts';
import type { ChunkTask } from './chunk.ts';
import type { PreparedModel } from './models.ts';

/** What the chunks of one sample have in common. */
export function chunkSettings(
  library: Library,
  model: PreparedModel,
  options: RunOptions,
): Pick<ChunkTask, 'route' | 'modelDir' | 'device' | 'basecallGroup' | 'orient'> {
  return {
    route: model.route,
    modelDir: model.folder,
    device: options.device,
    basecallGroup: options.basecallGroup,
    orient: library === 'cdna' ? pickOptions(orientOptions, options) : undefined,
  };
}
