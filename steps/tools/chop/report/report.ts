import { chartsOf, factsOf, type Results } from './content.ts';
import { formatHtml } from './html.ts';
import { formatPdf } from './pdf.ts';

/** Any name but that of a web page gets a PDF, as from pychopper. */
export function formatReport(path: string, results: Results): string {
  const format = /\.html?(\.gz)?$/i.test(path) ? formatHtml : formatPdf;
  return format(factsOf(results), chartsOf(results));
}
