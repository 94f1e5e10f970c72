import { declareOptions } from './declare.ts';

export const modelOptions = declareOptions({
  model: {
    type: 'string',
    description:
      'builtin (the default for direct RNA), pore (the default for cDNA), ninetails (the published model, fetched once), a .h5 or .onnx file, or the .json file of foxtail calibrate',
  },
  cdnaModels: {
    type: 'path',
    description: 'Folder with the poly(A) and poly(T) models of the sliding route for cDNA',
  },
});

export const DEVICES = ['cpu', 'cuda'] as const;
export type Device = (typeof DEVICES)[number];

export const deviceOption = declareOptions({
  device: { type: 'string', choices: DEVICES, default: 'cpu', description: 'Where the model runs' },
});
