import { declareOptions } from './declare.ts';

export const portOption = declareOptions({
  port: {
    type: 'integer',
    default: 0,
    minimum: 0,
    maximum: 65_535,
    description: 'Port to listen on; 0 takes any free one',
  },
});
