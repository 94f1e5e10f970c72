// Rearranges the built-in network so that a batch takes a third less time, to the same last bit.
//
// The runtime convolves one image at a time and a few neighbouring columns at once. In the file,
// each window is an image of one row, which narrows to a single column, so most weights are fetched
// for one product. Here a batch is one image with a column for each window.
import { sha256Of } from '../files/checksum.ts';
import { readOnnxGraph } from '../formats/onnx/reader.ts';
import type { Attribute, OnnxConstant, OnnxNode } from '../formats/onnx/schema.ts';
import { encodeOnnx } from '../formats/onnx/writer.ts';
import { CLASS_COUNT, PORTS, WINDOW_LENGTH } from './interface.ts';
import type { Placement, Runtime } from './runtime.ts';

const BUILTIN_SHA256 = 'e78788fa41e4b2bb03eacaa2b9dda2101a4390e65479ab3675b977be5ac250c7';

/** The runtime takes three or six columns at once. Larger batches gain no more. */
export const SIDE_BY_SIDE_BATCH = 36;

/** Only for this model and these kernels is each sum known to be made in the same order. */
export function suitsSideBySide(
  model: Uint8Array,
  runtime: Runtime,
  { device }: Placement,
): boolean {
  if (runtime.name !== 'native' || device !== 'cpu' || process.arch !== 'x64') return false;
  return sha256Of(model) === BUILTIN_SHA256;
}

/** Swaps height and width, which are the last two of a shape and come in pairs in an attribute. */
function swapPairs(sizes: number[]): number[] {
  return sizes.map((_, index) => sizes[index ^ 1]!);
}

function turnAttributes({ attributes }: OnnxNode): Record<string, Attribute> {
  return Object.fromEntries(
    Object.entries(attributes).map(([name, value]) => [
      name,
      Array.isArray(value) ? swapPairs(value) : value,
    ]),
  );
}

/** Puts `ops` between a node and its first input. Each is an operator and its further inputs. */
function insertBefore(nodes: OnnxNode[], node: OnnxNode, ops: [string, ...string[]][]): void {
  for (const [op, ...operands] of ops) {
    const input = node.inputs[0]!;
    const output = `${input}/${op}`;
    nodes.splice(nodes.indexOf(node), 0, {
      op,
      inputs: [input, ...operands],
      output,
      attributes: {},
    });
    node.inputs[0] = output;
  }
}

/** From the bytes of the built-in model to those of one with the same input and output. */
export function laySideBySide(model: Uint8Array): Uint8Array {
  const { nodes, constants } = readOnnxGraph(model);
  const convolutions = nodes.filter(({ op }) => op === 'Conv');
  const kernelOf = ({ inputs }: OnnxNode): OnnxConstant =>
    constants.find(({ name }) => name === inputs[1])!;
  const addShape = (name: string, sizes: number[]): string => {
    constants.push({ name, shape: [sizes.length], data: BigInt64Array.from(sizes, BigInt) });
    return name;
  };

  for (const node of convolutions) {
    // A kernel has one row, so its values keep their order.
    const kernel = kernelOf(node);
    kernel.shape = [...kernel.shape.slice(0, 2), ...swapPairs(kernel.shape.slice(2))];
    node.attributes = turnAttributes(node);
  }

  // The runtime transposes a plain matrix much faster than an image.
  const first = convolutions[0]!;
  const image = addShape('image_shape', [1, kernelOf(first).shape[1]!, WINDOW_LENGTH, -1]);
  insertBefore(nodes, first, [['Flatten'], ['Transpose'], ['Reshape', image]]);
  const scores = addShape('scores_shape', [CLASS_COUNT, -1]);
  const flattening = nodes.findLast(({ op }) => op === 'Flatten')!;
  insertBefore(nodes, flattening, [['Reshape', scores], ['Transpose']]);

  return encodeOnnx({ nodes, constants, ...PORTS, metadata: {} });
}
