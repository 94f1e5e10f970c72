// Spreadsheets run a cell that starts with = + - or @. A leading apostrophe keeps it text.

const FORMULA = /^'*[=+\-@\t\r]/;
const SIGN_OR_NUMBER = /^[+-](\d*\.?\d+(e[+-]?\d+)?|Inf)?$/i;

function looksLikeFormula(text: string): boolean {
  return FORMULA.test(text) && !SIGN_OR_NUMBER.test(text);
}

export function guardFormula(text: string): string {
  return looksLikeFormula(text) ? `'${text}` : text;
}

export function unguardFormula(text: string): string {
  return text.startsWith("'") && looksLikeFormula(text.slice(1)) ? text.slice(1) : text;
}
