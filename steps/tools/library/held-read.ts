// One read in memory, dressed as a signal file so that the pipeline's own functions can read it.
import { InputError } from '../../lib/errors.ts';
import type { SignalFile } from '../../lib/formats/signal/source.ts';
import type { RawRead } from './tail.ts';

function checkRead({ signal, sampleRate, calibration }: RawRead): void {
  if (!(signal instanceof Int16Array)) {
    throw new InputError('The signal must be an Int16Array of raw values, not picoamperes.');
  }
  if (!(sampleRate > 0 && sampleRate < Infinity)) {
    throw new InputError(`sampleRate is ${sampleRate}. Give the samples a second, such as 4000.`);
  }
  if (!Number.isFinite(calibration?.offset) || !(calibration.scale > 0)) {
    throw new InputError("The read's calibration needs an offset, and a scale above 0.");
  }
}

export function holdRead(read: RawRead): SignalFile {
  checkRead(read);
  const { signal, sampleRate, calibration, kit = '', flowCellType } = read;
  const run = { kit, sampleRate, flowCellType };
  return {
    path: '',
    readCount: 1,
    runs: [run],
    readIds: () => new Uint8Array(16),
    readId: () => '',
    describe: () => ({ sampleCount: signal.length, endReason: 'unknown', run, calibration }),
    signal: (_row, start, end) => signal.slice(start, end),
    moves: () => undefined,
    close: () => {},
  };
}
