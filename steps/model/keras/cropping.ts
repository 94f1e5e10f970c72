// A pooling drops the last rows and columns if they fill no whole window. The convolution before it
// then need not compute them.
import type { Layer } from './layer.ts';
import type { Sweep } from './pooling.ts';
import { soleUserOf, type Topology } from './topology.ts';

const POOLINGS = ['MaxPooling2D', 'AveragePooling2D'];
/** These treat every pixel alike, whatever the image's size. */
const PIXELWISE = ['BatchNormalization', 'ReLU', 'Dropout'];

/** The pooling that takes this layer's pixels, if nothing else does. */
export function poolingAfter(topology: Topology, layer: Layer): Layer | undefined {
  const user = soleUserOf(topology, layer);
  // A file whose layers form a ring is refused later, and must not be followed for ever.
  const placeOf = ({ name }: Layer): number =>
    topology.steps.findIndex((step) => step.layer.name === name);
  if (!user || placeOf(user) <= placeOf(layer)) return undefined;
  if (PIXELWISE.includes(user.kind)) return poolingAfter(topology, user);
  return POOLINGS.includes(user.kind) ? user : undefined;
}

/** Only what comes of padding is left out, as that needs no cut of the input. */
export function cropFor(pooling: Layer | undefined, sweep: Sweep): Sweep {
  if (pooling?.settings.padding !== 'valid') return sweep;
  const { pads, strides, size } = sweep;
  const window = pooling.pair('pool_size');
  const steps = pooling.pair('strides', window);
  const spare = size.map((length, axis) => {
    const unused = Math.max(0, length - window[axis]!) % steps[axis]!;
    return strides[axis] === 1 ? Math.min(unused, pads[axis + 2]!) : 0;
  });
  return {
    pads: [...pads.slice(0, 2), ...spare.map((count, axis) => pads[axis + 2]! - count)],
    strides,
    size: size.map((length, axis) => length - spare[axis]!),
  };
}
