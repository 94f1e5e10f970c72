// The command line, the pipeline and the docs all follow from steps/lib/options/.
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { STAGE_IMAGES } from '../../../containers/images.ts';
import { renderOptionFiles } from '../../../scripts/options/render.ts';
import { parameterName } from '../../../steps/lib/options/declare.ts';
import { nextflowOptions } from '../../../steps/lib/options/nextflow.ts';
import { oneMachineOptions } from '../../../steps/lib/options/run.ts';
import { VERSION } from '../../../steps/lib/package.ts';
import { execute, foxtail, readJsonFile, ROOT, succeeds } from '../../support/run.ts';

interface Property {
  default?: string | number;
  stages: string[];
}

const read = (path: string) => readFileSync(join(ROOT, path), 'utf8');
const groups = Object.values<{ properties: Record<string, Property> }>(
  readJsonFile(join(ROOT, 'nextflow_schema.json')).$defs,
);
const schema = new Map(groups.flatMap((group) => Object.entries(group.properties)));
const pipelineOnly = Object.keys(nextflowOptions).map(parameterName);
const shared = [...schema.keys()].filter((name) => !pipelineOnly.includes(name));

/** Each option's part of a program's --help, by its parameter name. */
function optionsIn(help: string) {
  const entries = help.split(/^ +(?:-\w, )?--(?=[a-z\d-]+ {2})(?<=^ {2,6}(?:-\w, )?--)/m).slice(1);
  return new Map(entries.map((entry) => [entry.split(' ')[0].replaceAll('-', '_'), entry]));
}

test('the schema, the default parameters and the docs are as `npm run options` writes them', async () => {
  for (const [path, text] of Object.entries(await renderOptionFiles())) {
    expect(read(path), `${path} is stale: run \`npm run options\``).toBe(text);
  }
});

test('foxtail run has the same options and defaults as the pipeline', async () => {
  const help = optionsIn((await succeeds(foxtail(['run', '--help']))).stdout);
  const own = [...Object.keys(oneMachineOptions).map(parameterName), 'help', 'version'];
  expect([...help.keys()].sort()).toEqual([...shared, ...own].sort());
  for (const name of shared) {
    const preset = /\[default:\s+(\S+)\]/.exec(help.get(name)!)?.[1];
    expect(preset, name).toBe(schema.get(name)!.default?.toString());
  }
});

test('every shared parameter reaches a stage', () => {
  // main.nf uses these two itself.
  const unused = shared.filter((name) => schema.get(name)!.stages.length === 0);
  expect(unused).toEqual(['input', 'outdir']);
});

/** Options that a stage's module fills in itself, or that the stage can do without. */
const LEFT_TO_THE_MODULE: Record<string, string[]> = {
  simulate: ['reads', 'primers', 'seed', 'kit'],
  sheet: ['input', 'annotation', 'whitelist', 'reference', 'features'],
  align: ['reads'],
  split: ['sample', 'reads', 'library', 'tail_design'],
  model: ['library'],
  merge: ['model'],
  import: ['sample'],
};

test.each(STAGE_IMAGES)(
  'foxtail-$stage is handed every parameter that it takes',
  async ({ stage }) => {
    const { stdout } = await succeeds(execute(join(ROOT, `bin/foxtail-${stage}`), ['--help']));
    const left = ['outdir', ...(LEFT_TO_THE_MODULE[stage] ?? [])];
    const taken = shared.filter((name) => optionsIn(stdout).has(name) && !left.includes(name));
    expect(optionsIn(stdout).has('help')).toBe(true);
    expect(shared.filter((name) => schema.get(name)!.stages.includes(stage))).toEqual(taken);
  },
);

test('the pipeline has the version of the package', () => {
  expect(read('nextflow.config')).toContain(`version = '${VERSION}'`);
});
