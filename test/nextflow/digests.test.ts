// The digest that run.json gives an image, from stand-ins that answer as the engines do.
import { createHash } from 'node:crypto';
import { chmodSync } from 'node:fs';
import { expect } from 'vitest';
import { testNeeding } from '../support/needs.ts';
import { ROOT, scratch, succeeds } from '../support/run.ts';
import { writeIn } from '../support/sample.ts';
import { hasNextflow, nextflow } from './support/pipeline.ts';

const [elsewhere, own, id] = ['0', 'c', 'f'].map((digit) => `sha256:${digit.repeat(64)}`);

function engineThatKnows(facts) {
  const path = writeIn(scratch(), 'engine', `#!/bin/sh\necho '${JSON.stringify([facts])}'\n`);
  chmodSync(path, 0o755);
  return path;
}

testNeeding([hasNextflow], "an image's digest is not one that it has elsewhere", async () => {
  const podman = engineThatKnows({
    Id: id.slice(7),
    Digest: own,
    RepoDigests: [`lab.test:5000/merge@${elsewhere}`, `lab.test:5000/merge@${own}`],
  });
  const docker = engineThatKnows({
    Id: id,
    RepoDigests: [`a.test/merge@${elsewhere}`, `lab.test:5000/merge@${own}`, `lab/merge@${own}`],
  });
  const file = writeIn(scratch(), 'merge.img', 'an image');
  const cases = [
    ['lab.test:5000/merge:1', podman, own],
    ['lab.test:5000/merge:1', docker, own],
    ['lab.test:5000/merge', docker, own],
    ['docker.io/lab/merge:1', docker, own],
    ['localhost/merge:1', docker, id],
    [`lab.test/merge@${own}`, 'false', own],
    [file, 'false', `sha256:${createHash('sha256').update('an image').digest('hex')}`],
    ['lab.test/merge:1', 'false', 'null'],
  ];
  const questions = cases.map(
    ([image, engine]) => `println('DIGEST ' + digestOf('${image}', '${engine}'))`,
  );
  const folder = scratch();
  const script = [`include { digestOf } from '${ROOT}modules/support/host'`, 'workflow {'];
  writeIn(folder, 'main.nf', [...script, ...questions, '}'].join('\n'));
  const { stdout } = await succeeds(nextflow(['run', 'main.nf'], folder));
  expect(stdout.match(/(?<=^DIGEST ).*/gm)).toEqual(cases.map(([, , digest]) => digest));
});
