import { chmodSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { fileOf } from '../support/analysis.ts';
import { execute, ROOT } from '../support/run.ts';

const FOUND = 'libcudart.so.13 => /usr/local/cuda/lib64/libcudart.so.13 (0x1)';

test.each([
  ['all are found', FOUND, 0, 0],
  ["only the host's driver is missing", `${FOUND}\nlibcuda.so.1 => not found`, 0, 0],
  ['CUDA is of another version', 'libcudart.so.13 => not found', 0, 1],
  ['the C library is too old', 'libc.so.6: version GLIBC_2.38 not found', 0, 1],
  ['the provider was not downloaded', 'ldd: No such file or directory', 1, 1],
])("the GPU image's check of libraries, when %s", async (_, listing, lddStatus, status) => {
  const ldd = fileOf(`#!/bin/sh\necho '${listing}'\nexit ${lddStatus}\n`, 'ldd');
  chmodSync(ldd, 0o755);
  const outcome = await execute('sh', [join(ROOT, 'containers/check-libraries.sh'), 'cuda.so'], {
    env: { PATH: `${dirname(ldd)}:${process.env.PATH}` },
  });
  expect(outcome.status).toBe(status);
  if (status !== 0) expect(outcome.stderr).toContain(listing);
});
