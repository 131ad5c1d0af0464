import { InputError } from '../support/errors.js';

export const MOST_TEXT_BYTES = 64_000_000;

/** The encoding that a byte-order mark declares, or that zero bytes beside ASCII reveal. */
function wideEncoding(bytes: Uint8Array): 'utf-16le' | 'utf-16be' | undefined {
  if (bytes.length < 2) return undefined;
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || (bytes[0] !== 0 && bytes[1] === 0)) return 'utf-16le';
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || (bytes[0] === 0 && bytes[1] !== 0)) return 'utf-16be';
  return undefined;
}

function decode(bytes: Uint8Array): string {
  const wide = wideEncoding(bytes);
  if (wide) return new TextDecoder(wide).decode(bytes);
  try {
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    // Keys and numbers are ASCII in every legacy code page, so a wrong guess cannot change a value.
    return new TextDecoder('windows-1252').decode(bytes);
  }
}

/** A text file in UTF-8, UTF-16 or a legacy code page, with every line ending made \n. */
export function decodeText(bytes: Uint8Array): string {
  const text = decode(bytes);
  if (text.includes('\0')) {
    throw new InputError(
      'it is not text in UTF-8 or UTF-16. Save it as plain text, or from a spreadsheet as CSV.',
    );
  }
  // DOS ends a file with Ctrl-Z, and joining files leaves byte-order marks at the starts of lines.
  return (text.endsWith('\x1a') ? text.slice(0, -1) : text)
    .replace(/\r\r\n|\r\n?/g, '\n')
    .replace(/\uFEFF/g, '');
}

/** A number with a decimal point, as in 1e9, 1.0D+3 or −5. Undefined for anything else. */
export function parseNumber(text: string): number | undefined {
  const plain = text.trim().replaceAll('−', '-');
  if (!/^[+-]?(\d+(\.\d*)?|\.\d+)([ed][+-]?\d+)?$/i.test(plain)) return undefined;
  return Number(plain.replace(/d/i, 'e'));
}
