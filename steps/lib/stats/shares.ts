// Free of Node imports, so pages can use it too.
const Z_95 = 1.959963984540054;

/** Wilson's 95% interval for a share. */
export function wilsonInterval(part: number, whole: number): [number, number] {
  const centre = part + Z_95 ** 2 / 2;
  const reach = Z_95 * Math.sqrt((part * (whole - part)) / whole + Z_95 ** 2 / 4);
  const scale = whole + Z_95 ** 2;
  return [Math.max(0, (centre - reach) / scale), Math.min(1, (centre + reach) / scale)];
}
