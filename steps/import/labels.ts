// The class and comment of a read, as each version of ninetails has worded them.
import { COMMENTS, type Comment, type ReadClass } from '../lib/exchange/results/labels.ts';

const CLASSES = new Map<string, ReadClass>([
  ['decorated', 'decorated'],
  ['modified', 'decorated'],
  ['decorated-warn', 'decorated-WARN'],
  ['modified-warn', 'decorated-WARN'],
  ['blank', 'blank'],
  ['unmodified', 'blank'],
  ['unclassified', 'unclassified'],
]);

/** Before the three-letter codes, a phrase stood in `comments`, or after the class itself. */
const PHRASES: [RegExp, Comment][] = [
  [/insufficient read length/, 'IRL'],
  [/not included in the analysis|\(suffclip\)/, 'NIN'],
  [/qc failed/, 'QCF'],
  [/move transition absent|required move not found/, 'MAU'],
  [/residue undetected/, 'MPU'],
  [/residue detected/, 'YAY'],
];

export interface Label {
  class: ReadClass;
  comment: string;
}

/** Undefined if the class is none that ninetails writes. An unknown comment is kept as it is. */
export function modernLabel(classText: string, commentText: string): Label | undefined {
  const [word = '', suffix = ''] = classText.toLowerCase().split(' - ');
  const label = CLASSES.get(word);
  if (!label) return undefined;
  const code = commentText.toUpperCase();
  if (Object.hasOwn(COMMENTS, code)) return { class: label, comment: code };
  const phrase = `${suffix} ${commentText.toLowerCase()}`;
  const implied = label.startsWith('decorated') ? 'YAY' : commentText || 'NA';
  return { class: label, comment: PHRASES.find(([form]) => form.test(phrase))?.[1] ?? implied };
}
