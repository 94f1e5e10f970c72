// Writes the finished results of one huge sample, and its sorted BAM. The tables are written as
// plain text, since the stages would take ten times as long to make them.
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { AtomicFile } from '../../steps/lib/files/atomic.ts';
import { writeJson } from '../../steps/lib/files/json.ts';
import { BamWriter, encodeRecord } from '../../steps/lib/formats/bam/write.ts';
import { seededRandom } from '../../steps/lib/stats/random.ts';
import { TRANSCRIPTS } from '../analysis/experiment.ts';

const ID = 'ensembl_transcript_id_short';
const CLASSES = 'readname contig polya_length qc_tag class comments';
const RESIDUES = 'readname contig prediction est_nonA_pos polya_length qc_tag';
const MERGED =
  `sample_name group ${CLASSES} transcript ensembl_transcript_id_full ${ID} symbol ` +
  'prediction_C prediction_G prediction_U nonA_residues';
const TABLES = {
  classes: ['s/read_classes.tsv', CLASSES],
  residues: ['s/nonadenosine_residues.tsv', RESIDUES],
  calls: ['s/calls.tsv', `${RESIDUES} p_C p_G p_U status`],
  removed: ['reclassified/s/removed_residues.tsv', RESIDUES],
  merged: ['analysis/merged.tsv.gz', MERGED],
  spread: ['analysis/spread.tsv.gz', MERGED],
  transcripts: ['analysis/transcripts.tsv', `${ID} symbol`],
  summary: [
    'analysis/summary_by_sample.tsv',
    `${ID} sample_name polya_median polya_mean counts_total counts_nonA hits_nonA hits_C hits_G hits_U`,
  ],
} as const;
const NAME_OFFSET = 36;

class TextTable {
  text: string;
  readonly file: AtomicFile;

  constructor(path: string, columns: string) {
    this.file = new AtomicFile(path);
    this.text = `${columns.replaceAll(' ', '\t')}\n`;
  }

  flush(): void {
    const isCompressed = this.file.path.endsWith('.gz');
    this.file.write(isCompressed ? gzipSync(this.text, { level: 1 }) : this.text);
    this.text = '';
  }
}

/** Every fourth read has a G, and a tenth of those are lost in reclassification. */
export function writeResults(folder: string, readCount: number): void {
  const tables = Object.fromEntries(
    Object.entries(TABLES).map(([key, [name, columns]]) => [
      key,
      new TextTable(join(folder, name), columns),
    ]),
  ) as Record<keyof typeof TABLES, TextTable>;
  const ids = Array.from({ length: TRANSCRIPTS }, (_, at) => `ENST${1e10 + at}`);
  const header = ['@HD\tVN:1.6\tSO:coordinate', ...ids.map((id) => `@SQ\tSN:${id}\tLN:2000`)];
  const bam = new BamWriter(join(folder, 'reads.bam'), header);
  const random = seededRandom('exports');
  let read = 0;
  for (const [contig, contigId] of ids.entries()) {
    const record = encodeRecord({ name: 'n'.repeat(36), mapq: 60, cigar: '900M' }, contig);
    for (; read < (readCount * (contig + 1)) / TRANSCRIPTS; read++) {
      const name = `${1e7 + Math.floor(9e7 * random())}-0000-4000-8000-0000${1e7 + read}`;
      const length = 11 + Math.floor(200 * random());
      record.write(name, NAME_OFFSET, 'latin1');
      bam.writeEncoded(record);
      // The tables follow the signal, so a row seldom has the transcript of the row above.
      const id = ids[Math.floor(TRANSCRIPTS * random() ** 3)]!;
      const hasCall = read % 4 === 0;
      const classes = `${name}\t${id}\t${length}\t60\t${hasCall ? 'decorated\tYAY' : 'blank\tMAU'}`;
      const counts = hasCall ? '0\t1\t0\tG5' : '0\t0\t0\tNA';
      const merged = `s\tWT\t${classes}\t${id}\t${id}\t${id}\t${id}\t${counts}\n`;
      tables.classes.text += `${classes}\n`;
      tables.merged.text += merged;
      if (!hasCall) continue;
      const residue = `${name}\t${id}\tG\t5\t${length}\t60`;
      tables.spread.text += merged;
      tables.residues.text += `${residue}\n`;
      tables.calls.text += `${residue}\t0.01\t0.98\t0.01\tkept\n`;
      if (read % 40 === 0) tables.removed.text += `${residue}\n`;
    }
    tables.transcripts.text += `${contigId}\t${contigId}\n`;
    tables.summary.text += `${contigId}\ts\t110\t110.5\t333\t83\t83\t0\t83\t0\n`;
    if (contig % 10 === 0) for (const table of Object.values(tables)) table.flush();
  }
  for (const table of Object.values(tables)) {
    table.flush();
    table.file.commit();
  }
  bam.commit();
  writeJson(join(folder, 's/qc.json'), { reads: read, residues: { G: Math.ceil(read / 4) } });
  const samples = [{ name: 's', folder: 's', columns: { group: 'WT' }, runs: [] }];
  writeJson(join(folder, 'samples.json'), { formatVersion: 1, samples });
}
