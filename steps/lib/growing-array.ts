/** Numbers of which the count is not known beforehand, outside the JavaScript heap. */
export class GrowingArray<Values extends Int32Array | Uint32Array | Float64Array> {
  readonly #kind: new (length: number) => Values;
  #values: Values;
  #length = 0;

  constructor(kind: new (length: number) => Values) {
    this.#kind = kind;
    this.#values = new kind(16);
  }

  push(value: number): void {
    if (this.#length === this.#values.length) {
      const larger = new this.#kind(2 * this.#length);
      larger.set(this.#values);
      this.#values = larger;
    }
    this.#values[this.#length++] = value;
  }

  get length(): number {
    return this.#length;
  }

  /** These two take an index below `length`. */
  get(index: number): number {
    return this.#values[index]!;
  }

  set(index: number, value: number): void {
    this.#values[index] = value;
  }

  /** Gives a copy of the values, and starts again. */
  take(): Values {
    const values = this.#values.slice(0, this.#length) as Values;
    this.#length = 0;
    return values;
  }

  /** A view, and no copy. */
  values(): Values {
    return this.#values.subarray(0, this.#length) as Values;
  }
}
