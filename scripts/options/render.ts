// The files that follow from the option declarations.
import { format, resolveConfig } from 'prettier';
import {
  flagName,
  parameterName,
  type OptionSpec,
  type OptionSpecs,
} from '../../steps/lib/options/declare.ts';
import { oneMachineOptions } from '../../steps/lib/options/run.ts';
import { description } from '../../package.json';
import { GROUPS, NEXTFLOW_ONLY } from './parameters.ts';
import { renderSchema } from './schema.ts';
import { renderSheetSchema } from './sheet-schema.ts';

function groovyDefault({ type, default: value }: OptionSpec): string {
  if (value === undefined) return type === 'boolean' ? 'false' : 'null';
  return typeof value === 'string' ? `'${value}'` : String(value);
}

function renderParams(): string {
  const groups = Object.entries(GROUPS).map(([title, options]) => {
    const lines = Object.entries(options).map(
      ([key, spec]) => `    ${parameterName(key)} = ${groovyDefault(spec)}\n`,
    );
    return `    // ${title}\n${lines.join('')}`;
  });
  return `// Written by \`npm run options\` from steps/lib/options/.\nparams {\n${groups.join('\n')}}\n`;
}

function describeValue({ type, choices, minimum, maximum }: OptionSpec): string {
  if (choices) return choices.map((choice) => `\`${choice}\``).join(', ');
  const kind = { boolean: 'switch', string: 'text', integer: 'whole number' }[type as string];
  const range = [
    ...(minimum === undefined ? [] : [`from ${minimum}`]),
    ...(maximum === undefined ? [] : [`to ${maximum}`]),
  ];
  return [kind ?? type, ...range].join(' ');
}

function renderSection(title: string, options: OptionSpecs): string {
  const spell = options === NEXTFLOW_ONLY ? parameterName : flagName;
  const rows = Object.entries(options).map(([key, spec]) => {
    const preset = spec.default === undefined ? '' : `\`${spec.default}\``;
    const meaning = spec.description.replace(/--[a-z0-9-]+/g, '`$&`');
    return `| \`--${spell(key)}\` | ${describeValue(spec)} | ${preset} | ${meaning} |\n`;
  });
  return `## ${title}\n\n| Option | Value | Default | Meaning |\n|-|-|-|-|\n${rows.join('')}`;
}

function renderDocs(): string {
  const introduction = `<!-- Written by \`npm run options\` from steps/lib/options/. -->

# Options

\`foxtail run\` and the Nextflow pipeline take the same options. Nextflow spells them with
underscores (\`--min-reads\` is \`--min_reads\`), also in a \`-params-file\`; \`foxtail run\` takes
either spelling. A switch takes no value. Both refuse an option that they do not know.
`;
  const groups = { ...GROUPS, '`foxtail run` only': oneMachineOptions };
  const sections = Object.entries(groups).map(([title, options]) => renderSection(title, options));
  return [introduction, ...sections].join('\n');
}

function renderHelp(): string {
  const groups = Object.entries(GROUPS).map(([title, options]) => {
    const lines = Object.entries(options).map(([key, spec]) => {
      const choices = spec.choices ? ` (${spec.choices.join(', ')})` : '';
      const preset = spec.default === undefined ? '' : ` [default: ${spec.default}]`;
      return `  --${parameterName(key).padEnd(19)} ${spec.description}${choices}${preset}\n`;
    });
    return `${title}\n${lines.join('')}`;
  });
  const usage = `${description}

  nextflow run . -profile docker --input samplesheet.csv --outdir results

Profiles: test, docker, podman, apptainer, singularity, conda, slurm, awsbatch, googlebatch, gpu
`;
  return [usage, ...groups].join('\n');
}

async function tidy(text: string, filepath: string): Promise<string> {
  return format(text, { ...(await resolveConfig(import.meta.filename)), filepath });
}

/** Each generated file's text, by its path in the project. */
export async function renderOptionFiles(): Promise<Record<string, string>> {
  return {
    'nextflow_schema.json': await tidy(renderSchema(), 'nextflow_schema.json'),
    'assets/schema_input.json': await tidy(renderSheetSchema(), 'schema_input.json'),
    'assets/help.txt': renderHelp(),
    'conf/params.config': renderParams(),
    'docs/options.md': await tidy(renderDocs(), 'docs/options.md'),
  };
}
