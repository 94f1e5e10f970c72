// What a BAM's header says of the run, the basecaller and the programs that came after it.
import { headerLines, type AlignmentRecord } from '../../formats/bam/record.ts';
import { dayOf, distinct } from '../../wording.ts';
import type { ReadSource } from './source.ts';

/** Dorado names a read group after the run and the model, so a record keeps it without a header. */
const MODEL_IN_GROUP = /(rna00\d|dna_r\d)[\w.]*@v\d+(\.\d+)*/;
const BARCODE = /barcode\d+$/i;

type HeaderFacts = Pick<ReadSource, 'basecallModels' | 'doradoVersions' | 'recorded' | 'history'>;

/** A time without a zone must not take this machine's. */
const parseTime = (time: string): number => Date.parse(/T[\d:.]+$/.test(time) ? `${time}Z` : time);

/** `first` stands in for a header that was lost. */
export function describeHeader(header: string, first?: AlignmentRecord): HeaderFacts {
  const groups = headerLines(header, 'RG');
  const ofGroups = (tag: string): string[] => distinct(groups.map((line) => line.get(tag) ?? ''));
  const models = ofGroups('DS').map((text) => /basecall_model=(\S+)/.exec(text)?.[1] ?? '');
  const modelOfRecord = MODEL_IN_GROUP.exec(first?.tags.text('RG') ?? '')?.[0] ?? '';
  // Merging renames a repeated ID, to basecaller-1A2B3C4D for one.
  const basecallers = headerLines(header, 'PG').filter(
    (line) => line.get('PN') === 'dorado' && line.get('ID')?.startsWith('basecaller'),
  );
  const commands = basecallers.flatMap((line) => line.get('CL') ?? []);
  return {
    basecallModels: distinct(models.some(Boolean) ? models : [modelOfRecord]),
    doradoVersions: distinct(basecallers.map((line) => line.get('VN') ?? '')),
    recorded: {
      flowCells: ofGroups('PU').filter((id) => id.toLowerCase() !== 'unknown'),
      runDates: distinct(ofGroups('DT').map(parseTime).map(dayOf)),
      kits: ofGroups('bk'),
    },
    history: {
      form: 'alignments',
      askedForTails:
        commands.length > 0 ? commands.some((text) => text.includes('estimate-poly-a')) : undefined,
    },
  };
}

/**
 * Gives every name of a record's barcode. With a sample sheet, BC holds the alias, and only the
 * read group still names the barcode itself.
 */
export function barcodeNamer(header: string): (record: AlignmentRecord) => string[] {
  const byGroup = new Map<string | undefined, string[]>();
  const byAlias = new Map<string | undefined, string[]>();
  for (const group of headerLines(header, 'RG')) {
    const [id = '', sample = '', alias = ''] = ['ID', 'SM', 'al'].map((tag) => group.get(tag));
    // Before Dorado 1.1, SM was the sample's name.
    const barcode = BARCODE.exec(sample)?.[0] ?? BARCODE.exec(id)?.[0] ?? '';
    const names = [barcode, alias].filter(Boolean);
    byGroup.set(id, names);
    // Two runs may give one alias to different barcodes.
    byAlias.set(alias, byAlias.has(alias) && byAlias.get(alias)![0] !== barcode ? [] : names);
  }
  return ({ tags }) => {
    const stated = tags.text('BC');
    const others = byGroup.get(tags.text('RG')) ?? byAlias.get(stated) ?? [];
    return stated === undefined ? others : [stated, ...others];
  };
}
