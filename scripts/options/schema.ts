// nextflow_schema.json. Beside the usual fields it has a few that modules/support/ reads:
// `stages`, `staged`, `bare`, `keywords` and `pathIfSlash`.
import { BUILT_IN_FEATURES } from '../../steps/lib/options/analysis.ts';
import { parameterName, type OptionSpec } from '../../steps/lib/options/declare.ts';
import { description, name } from '../../package.json';
import { GROUPS, STAGE_OPTIONS } from './parameters.ts';

const PARTICULARS: Record<string, object> = {
  // The sheet stage only writes down where these lie.
  reads: { staged: false },
  pod5: { staged: false },
  fast5: { staged: false },
  input: { schema: 'assets/schema_input.json' },
  basecall: { pathIfSlash: true },
  // Dorado needs the libraries beside it, and may lie in an image.
  dorado: { pathIfSlash: true, staged: false, exists: false },
  outdir: { exists: false },
  // Any other value names a file.
  model: { keywords: ['builtin', 'ninetails', 'pore'] },
  features: { keywords: [BUILT_IN_FEATURES] },
  simulate: { hidden: true },
};

function property(key: string, spec: OptionSpec): object {
  if (spec.type === 'paths') throw new Error(`${key}: a parameter takes a single value`);
  const isPath = spec.type === 'path';
  return {
    type: isPath ? 'string' : spec.type,
    format: isPath ? 'path' : undefined,
    description: spec.description,
    default: spec.default,
    bare: spec.bare,
    enum: spec.choices,
    minimum: spec.minimum,
    maximum: spec.maximum,
    ...PARTICULARS[key],
    stages: Object.keys(STAGE_OPTIONS).filter((stage) => key in STAGE_OPTIONS[stage]!),
  };
}

export function renderSchema(): string {
  const groups = Object.entries(GROUPS).map(([title, options]): [string, object] => {
    const properties = Object.entries(options).map(([key, spec]) => [
      parameterName(key),
      property(key, spec),
    ]);
    const id = title.toLowerCase().replaceAll(' ', '_');
    return [id, { title, type: 'object', properties: Object.fromEntries(properties) }];
  });
  return JSON.stringify({
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    $comment: 'Written by `npm run options` from steps/lib/options/.',
    title: `${name} parameters`,
    description,
    type: 'object',
    $defs: Object.fromEntries(groups),
    allOf: groups.map(([id]) => ({ $ref: `#/$defs/${id}` })),
  });
}
