import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { InputError, openPod5 } from '../../../steps/index.ts';
import { dataFile, publicData, PYTHON, pythonModule, testNeeding } from '../../support/needs.ts';
import { execute, scratch, succeeds } from '../../support/run.ts';
import { pod5Of, writeIn } from '../../support/sample.ts';
import { damagePod5Read, testId, testReads } from '../../support/signal.ts';

test('reads come in order and by id, each with a signal of its own', async () => {
  const written = testReads(25);
  const file = await openPod5(await pod5Of(written));
  const reads = [...file];
  expect(file.readCount).toBe(25);
  expect(file.ids()).toEqual(written.map((read) => read.read_id));
  expect(reads.map(({ signal }) => signal)).toEqual(written.map(({ samples }) => samples));
  expect(reads[4]).toMatchObject({
    readNumber: 4,
    channel: 2,
    sampleRate: 4000,
    kit: 'sqk-rna004',
  });
  expect(file.read(written[17].read_id.toUpperCase())).toEqual(reads[17]);
  expect(file.read(testId('absent'))).toBeUndefined();
  expect(file.read('no id')).toBeUndefined();

  file.close();
  file.close();
  expect(() => file.read(written[0].read_id)).toThrow('is closed');
});

test('a damaged read is named, and the others are still there', async () => {
  const written = testReads(3);
  const path = await pod5Of(written);
  await damagePod5Read(path, 1);
  const file = await openPod5(path);
  expect(() => [...file]).toThrow(InputError);
  expect(() => file.read(written[1].read_id)).toThrow(`${written[1].read_id} is damaged`);
  expect(file.read(written[2].read_id)!.signal).toEqual(written[2].samples);
  file.close();
});

test('a missing file and a file of another kind are bad input', async () => {
  await expect(openPod5(join(scratch(), 'none.pod5'))).rejects.toThrow('no such file');
  await expect(openPod5(writeIn(scratch(), 'a.pod5', 'text'))).rejects.toThrow('not a POD5 file');
});

const DESCRIBE_READS = `
import json, sys, pod5
print(json.dumps([dict(
    id=str(r.read_id), signal=r.signal.tolist(), sampleRate=r.run_info.sample_rate,
    calibration=dict(offset=r.calibration.offset, scale=r.calibration.scale),
    channel=r.pore.channel, well=r.pore.well, readNumber=r.read_number, startSample=r.start_sample,
    endReason=r.end_reason.name, runId=r.run_info.acquisition_id, kit=r.run_info.sequencing_kit,
    flowCellType=r.run_info.flow_cell_product_code, flowCellId=r.run_info.flow_cell_id,
) for r in list(pod5.Reader(sys.argv[1]).reads())[:5]]))`;

testNeeding(
  [publicData, pythonModule('pod5')],
  "real reads are what ONT's library reads",
  async () => {
    const name = readdirSync(dataFile('drs')).find((name) => name.endsWith('.pod5'))!;
    const path = dataFile(`drs/${name}`);
    const { stdout } = await succeeds(execute(PYTHON, ['-c', DESCRIBE_READS, path]));
    const file = await openPod5(path);
    const ours = [...file].slice(0, 5).map((read) => ({ ...read, signal: [...read.signal] }));
    file.close();
    expect(ours).toEqual(JSON.parse(stdout));
  },
);
