// assets/schema_input.json, from which Seqera Platform and nf-core's tools draw a form for the sheet.
import { LIBRARIES } from '../../steps/lib/exchange/sheet.ts';
import { FIELD_NAMES, type Field } from '../../steps/sheet/fields.ts';

const path = (description: string): object => ({ format: 'path', description });

const COLUMNS: Partial<Record<Field, object>> = {
  sample: { description: 'Rows with the same name are runs of one sample', minLength: 1 },
  group: { description: 'The condition' },
  reads: path('Basecalled reads: a file or a folder'),
  signal: path('POD5 or fast5: a file or a folder'),
  library: { description: 'Direct RNA or cDNA', enum: LIBRARIES },
  barcode: { description: "The sample's barcode, in a run that holds several" },
  classes: path("ninetails' finished read_classes table, in place of reads and signal"),
  residues: path('Its nonadenosine_residues table'),
};

export function renderSheetSchema(): string {
  const columns = Object.entries(COLUMNS).map(([field, about]) => [
    FIELD_NAMES[field as Field][0],
    // A name such as 1 is read as a number.
    { type: 'format' in about ? 'string' : ['string', 'number'], ...about },
  ]);
  const needing = (...names: string[]): object[] => names.map((name) => ({ required: [name] }));
  return JSON.stringify({
    $schema: 'https://json-schema.org/draft/2020-12/schema',
    $comment: 'Written by `npm run options`. foxtail itself also takes the names of ninetails.',
    title: 'foxtail sample sheet',
    description: 'One row for each run of a sample. Further columns are covariates.',
    type: 'array',
    items: {
      type: 'object',
      properties: Object.fromEntries(columns),
      required: ['sample'],
      anyOf: needing('reads', 'pod5', 'fast5', 'class_path'),
      dependentRequired: { class_path: ['residue_path'], residue_path: ['class_path'] },
    },
  });
}
