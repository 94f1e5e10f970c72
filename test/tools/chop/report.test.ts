import { spawnSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { seededRandom } from '../../../steps/lib/stats/random.ts';
import { fastq, fuse, molecule } from '../../support/cdna-library.ts';
import { program, testNeeding } from '../../support/needs.ts';
import { setUp } from '../../support/orient.ts';
import { randomBases } from '../../support/sequences.ts';

const NAME = '<b>(é)&.fq';

/** Seven full-length reads, two fused ones and one without primers. */
function library() {
  const random = seededRandom('report');
  const reads = [1, 1, 1, 1, 1, 1, 1, 2, 3].map((length) =>
    fuse(
      random,
      Array.from({ length }, () => molecule(random, 'PCS109')),
    ),
  );
  reads.push(randomBases(random, 300));
  return setUp({ [NAME]: reads.map((read, at) => fastq(`r${at}`, read)).join('') });
}

const FATES =
  /Full-length\s+7 \(70.0%\)\s+Fused\s+2 \(20.0%\)\s+Without a primer pair\s+1 \(10.0%\)/;

test("the HTML report has the counts, and a file's name stays text", async () => {
  const { run, text } = library();
  await run(`-q 0.2 -r report.HTML ${NAME}`);
  expect(text('report.HTML').replace(/<[^>]*>/g, ' ')).toMatch(FATES);
  expect(text('report.HTML')).toContain('Reads: &#60;b&#62;(é)&#38;.fq');
});

testNeeding([program('pdftotext')], 'Poppler reads the PDF report without complaint', async () => {
  const { run, cwd } = library();
  await run(`-m phmm -r report.pdf ${NAME}`);
  const { stdout, stderr } = spawnSync('pdftotext', ['-layout', 'report.pdf', '-'], {
    cwd,
    encoding: 'utf8',
  });
  expect(stderr).toBe('');
  expect(stdout).toMatch(FATES);
  expect(stdout).toContain(`Reads: ${NAME}`);
  expect(stdout).toContain('Full-length reads at each cutoff');
});
