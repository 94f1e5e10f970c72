// Stands in for the string-width package in the bundles. yargs lays out its help with it in every
// run, and its Unicode tables take longer to compile than Node takes to start. Our help has no
// wide characters.
export default function stringWidth(text: string): number {
  return text.length;
}
