// From bytes to text: UTF-8, UTF-16, and the Windows-1252 that Excel and R save on Windows.
import { isAscii } from 'node:buffer';
import { badFile, codeOf, type InputError } from '../errors.ts';
import { log } from '../log.ts';

/** Binary data, bytes that the code page leaves undefined, or a letter that is UTF-8 after all. */
const NOT_WINDOWS_1252 =
  // eslint-disable-next-line no-control-regex
  /[\0-\x08\x0e-\x19\x81\x8d\x8f\x90\x9d]|[\xc2\xc3\xce][\x80-\xbf]|\xe2\x80[\x80-\xbf]/;

/** A file is opened several times in a run, and warned of once. */
const warnedOf = new Set<string>();

function encodingOf(head: Buffer): string {
  if ((head[0] === 0xff && head[1] === 0xfe) || (head[0] !== 0 && head[1] === 0)) return 'utf-16le';
  if ((head[0] === 0xfe && head[1] === 0xff) || (head[0] === 0 && head[1] !== 0)) return 'utf-16be';
  return 'utf-8';
}

function notText(path: string): InputError {
  return badFile(
    path,
    'this is not UTF-8, UTF-16 or Windows-1252 text, or it mixes them',
    'If it is a text file, save it as UTF-8 (in Excel, "CSV UTF-8").',
  );
}

/** A code page cannot be told from its bytes, so the user is shown what we made of them. */
function warnOfGuess(path: string, text: string): void {
  if (warnedOf.has(path)) return;
  warnedOf.add(path);
  const word = /[\w.-]{0,20}[^\0-\x7f][^\s,;"]{0,20}/.exec(text)?.[0];
  log.warn(
    `${path} is not UTF-8, so it is read as Windows-1252, which gives "${word}". ` +
      'If that is garbled, save the file as UTF-8 (in Excel, "CSV UTF-8").',
  );
}

export async function* decodeBlocks(
  path: string,
  blocks: AsyncIterable<Buffer>,
): AsyncGenerator<string> {
  let unicode: TextDecoder | undefined;
  let legacy: TextDecoder | undefined;
  /** Until a wide letter has been read as UTF-8, the text may still turn out to be Windows-1252. */
  let isUndecided = true;
  /** Bytes at the end of the last block that UTF-8 has not yet made a letter of. */
  let pending: Buffer = Buffer.alloc(0);

  function decodeLegacy(bytes: Buffer): string {
    if (!isUndecided || NOT_WINDOWS_1252.test(bytes.toString('latin1'))) throw notText(path);
    const isFirst = !legacy;
    // Without `stream`, some releases of Node decode this code page as Latin-1.
    const text = (legacy ??= new TextDecoder('windows-1252')).decode(bytes, { stream: true });
    if (isFirst) warnOfGuess(path, text);
    return text;
  }

  /** With no bytes, this ends the text. */
  function decode(bytes?: Buffer): string {
    if (legacy) return bytes ? decodeLegacy(bytes) : '';
    try {
      const text = unicode?.decode(bytes, { stream: bytes !== undefined }) ?? '';
      if (bytes && isUndecided && !isAscii(bytes)) {
        isUndecided = Buffer.byteLength(text) === text.length && isAscii(bytes.subarray(0, -3));
        pending = bytes.subarray(text.length);
      }
      return text;
    } catch (error) {
      if (codeOf(error) !== 'ERR_ENCODING_INVALID_ENCODED_DATA') throw error;
      return decodeLegacy(bytes ? Buffer.concat([pending, bytes]) : pending);
    }
  }

  let isBetweenLetters = false;
  for await (const bytes of blocks) {
    if (!unicode) {
      unicode = new TextDecoder(encodingOf(bytes), { fatal: true });
      isUndecided = unicode.encoding === 'utf-8' && bytes.toString('hex', 0, 3) !== 'efbbbf';
    }
    // A decoder takes several times as long over plain ASCII, which most tables are.
    yield isBetweenLetters && isAscii(bytes) ? bytes.toString('latin1') : decode(bytes);
    isBetweenLetters = !legacy && unicode.encoding === 'utf-8' && (bytes.at(-1) ?? 0x80) < 0x80;
  }
  yield decode();
}
