// From the layer list of a Sequential or functional model, of Keras 2 or 3, to one form.
import { ConversionError, isSettings, Layer, type Settings, type Weight } from './layer.ts';

/** A layer and the names of the layers that feed it. */
export interface Step {
  layer: Layer;
  inputs: string[];
}

/** The steps are in the file's order, which puts each after its inputs. */
export interface Topology {
  input: string;
  steps: Step[];
  output: string;
}

/** The one layer that takes this one's values. There is none if the model gives them out too. */
export function soleUserOf({ steps, output }: Topology, { name }: Layer): Layer | undefined {
  const users = steps.filter(({ inputs }) => inputs.includes(name));
  return users.length === 1 && name !== output ? users[0]!.layer : undefined;
}

export const MODEL_KINDS = ['Sequential', 'Functional', 'Model'];

/** The input of a Sequential model, which need not list an input layer. */
const IMPLICIT_INPUT = '';

function malformed(): ConversionError {
  return new ConversionError('its layer list is not in a form that Keras 2 or 3 writes');
}

/** The layers named anywhere in `value`: both versions write a link as [layer, call, output]. */
function linkedLayers(value: unknown): string[] {
  if (Array.isArray(value) && typeof value[0] === 'string' && typeof value[1] === 'number') {
    return [value[0]];
  }
  return Array.isArray(value) || isSettings(value)
    ? Object.values(value).flatMap(linkedLayers)
    : [];
}

function inputsOf(layer: Layer, calls: unknown): string[] {
  if (!Array.isArray(calls)) throw malformed();
  if (calls.length > 1) throw layer.fault('is used more than once, which foxtail does not support');
  if (JSON.stringify(calls).includes('"training":true')) {
    throw layer.fault('is fixed in training mode, so its results are not repeatable');
  }
  return linkedLayers(calls);
}

function onlyLayer(links: unknown, role: string): string {
  const names = linkedLayers(links);
  if (names.length !== 1) throw new ConversionError(`it has ${names.length} ${role}s, not 1`);
  return names[0]!;
}

export function readTopology(
  kind: unknown,
  config: unknown,
  weightsOf: (layer: string) => Map<string, Weight>,
): Topology {
  if (!MODEL_KINDS.includes(kind as string)) {
    throw new ConversionError(`it is a ${JSON.stringify(kind)}, not Sequential or functional`);
  }
  // Before Keras 2.2.3 the configuration of a Sequential model was the bare list.
  const model: Settings = isSettings(config) ? config : { layers: config };
  if (!Array.isArray(model.layers)) throw malformed();

  let previous = IMPLICIT_INPUT;
  const steps = model.layers.map((entry: unknown): Step => {
    if (!isSettings(entry) || !isSettings(entry.config)) throw malformed();
    const name = entry.name ?? entry.config.name;
    if (typeof name !== 'string' || typeof entry.class_name !== 'string') throw malformed();
    const layer = new Layer(entry.class_name, name, entry.config, weightsOf(name));
    if (kind !== 'Sequential' && layer.kind !== 'InputLayer') {
      return { layer, inputs: inputsOf(layer, entry.inbound_nodes) };
    }
    const inputs = [kind === 'Sequential' ? previous : IMPLICIT_INPUT];
    previous = name;
    return { layer, inputs };
  });
  if (kind === 'Sequential') return { input: IMPLICIT_INPUT, steps, output: previous };
  onlyLayer(model.input_layers, 'input');
  return { input: IMPLICIT_INPUT, steps, output: onlyLayer(model.output_layers, 'output') };
}
